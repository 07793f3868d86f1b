// The signature of a set of nearby races (§4.2): what watchpoints on their addresses see in the rollback window.
import type { Address, Thread } from "../../execution/listener.js";
import type { Origin } from "../../execution/origin.js";
import type { Clash } from "../word-bits.js";
import type { Epoch } from "./epoch.js";

export interface Race extends Clash {
  threads: [earlier: Thread, later: Thread];
  /** Of the later access. */
  sequence: number;
  /** The earlier epoch had not committed. */
  canRollBack: boolean;
  /** The recorded run threw in place of the later access. */
  refused: boolean;
}

/** An access that a watchpoint caught. A spin that keeps seeing one value is one hit. */
export interface Hit {
  thread: Thread;
  origin: Origin;
  writes: boolean;
  times: number;
  spins: boolean;
  /** NaN if it is unknown. */
  value: number;
  sequence: number;
  /** How many accesses its epoch had made before. */
  index: number;
  holdsLock: boolean;
  /** It is a write that reads first, or the thread's last hit here was a read that did not spin. */
  updates: boolean;
  /** What the thread last updated in a critical section, if it has written nothing outside one since. */
  counter: Address | undefined;
}

/** A racing address. */
export interface Watchpoint {
  address: Address;
  /** In the order in which they began. */
  hits: Hit[];
  races: Race[];
}

/** What a re-execution would know, and a log does not. */
export interface Program {
  /** Whether the byte has been neither cleared nor moved over since the epoch touched it. */
  isCurrent(epoch: Epoch, address: Address): boolean;
  /** Whether a write there reads first. */
  isUpdate(origin: Origin): boolean;
}

export function groupBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group === undefined) groups.set(keyOf(item), [item]);
    else group.push(item);
  }
  return groups;
}

/** `window` has each thread's epochs in order. */
export function signatureOf(races: readonly Race[], window: readonly Epoch[], program: Program): Map<Address, Watchpoint> {
  const watchpoints = new Map(Array.from(groupBy(races, ({ address }) => address), ([address, here]) => [address, { address, hits: [] as Hit[], races: here }]));
  for (const epochs of groupBy(window, ({ thread }) => thread).values()) reexecute(epochs, watchpoints, program);
  for (const { hits } of watchpoints.values()) hits.sort((a, b) => a.sequence - b.sequence);
  return watchpoints;
}

/** The epochs are of one thread. */
function reexecute(epochs: readonly Epoch[], watchpoints: Map<Address, Watchpoint>, program: Program): void {
  let counter: Address | undefined;
  for (const epoch of epochs) {
    const { thread, log, holdsLock } = epoch;
    const readUnderLock = new Set<Address>();
    for (let index = 0; index < log.length; index++) {
      const start = log.addressAt(index);
      const writes = log.writesAt(index);
      if (holdsLock && !writes) readUnderLock.add(start);
      else if (holdsLock && (readUnderLock.has(start) || program.isUpdate(log.originAt(index)))) counter = start;
      for (let address = start, end = start + log.sizeAt(index); address < end; address++) {
        const hits = watchpoints.get(address)?.hits;
        if (hits === undefined || !program.isCurrent(epoch, address)) continue;
        const last = hits.at(-1)?.thread === thread ? hits.at(-1) : undefined;
        const [origin, value, spins] = [log.originAt(index), log.valueAt(index), log.spinsAt(index)];
        if (last?.origin === origin && Object.is(last.value, value) && !writes && (spins || last.spins)) {
          last.times++;
          last.spins = true;
        } else {
          const updates = writes && (program.isUpdate(origin) || (last?.writes === false && !last.spins));
          hits.push({ thread, origin, writes, times: 1, spins, value, sequence: log.sequenceAt(index), index, holdsLock, updates, counter });
        }
      }
      if (writes && !holdsLock) counter = undefined;
    }
  }
}
