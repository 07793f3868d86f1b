// The library of race patterns (§4.3, Figure 3), and the repair that each suggests (§4.4).
import type { Address, Thread } from "../../execution/listener.js";
import { siteOf } from "../../execution/origin.js";
import type { Hit, Race, Watchpoint } from "./signature.js";

export interface Pattern {
  name: string;
  /** What matched. */
  evidence: string;
  /** What to change in the program. */
  repair: string;
  /** The order that re-execution would force to get past this one instance. */
  stall: string;
}

const FLAG: Pattern = {
  name: "hand-crafted flag",
  evidence: "one thread spins on a plain variable until another sets it",
  repair: "set the flag with Atomics.store and read it with Atomics.load or Atomics.wait, or use a Condition",
  stall: "holding the consumer until the producer has set the flag",
};

const BARRIER: Pattern = {
  name: "hand-crafted barrier",
  evidence: "each thread updates a count under a lock, and then waits by spinning on a plain variable",
  repair: "use a Barrier in place of the count and the spin",
  stall: "holding each thread at the spin until the last has arrived",
};

const MISSING_LOCK: Pattern = {
  name: "missing lock",
  evidence: "each thread reads the location and then writes it",
  repair: "hold one Mutex from the read to the write in every thread, or make the two one Atomics operation",
  stall: "holding the second thread's read until the first has written",
};

const MISSING_BARRIER: Pattern = {
  name: "missing barrier",
  evidence: "each thread writes one location and reads another thread's",
  repair: "have all threads wait at a Barrier between the two phases",
  stall: "holding each thread's second phase until all have finished the first",
};

export interface Match {
  pattern: Pattern;
  /** For a race on the data that hand-crafted synchronization guards, the spin. */
  through?: Hit;
}

const threadsOf = (hits: readonly Hit[]): Set<Thread> => new Set(hits.map(({ thread }) => thread));

/** Matches the races of one signature. */
export class Matcher {
  private readonly handCrafted = new Map<Watchpoint, { pattern: Pattern; spin: Hit; release: Hit; threads: Set<Thread> }>();
  /** Those that write a racing location that has no other writer, and those that read another's. */
  private readonly producers = new Set<Thread>();
  private readonly consumers = new Set<Thread>();

  constructor(private readonly signature: Map<Address, Watchpoint>) {
    for (const watchpoint of signature.values()) {
      const spin = watchpoint.hits.find(({ spins, holdsLock }) => spins && !holdsLock);
      const release = spin && watchpoint.hits.findLast(({ writes, thread, sequence }) => writes && thread !== spin.thread && sequence > spin.sequence);
      const pattern = release && (isBarrier(watchpoint, release) ? BARRIER : isFlag(watchpoint, spin) ? FLAG : undefined);
      if (pattern) this.handCrafted.set(watchpoint, { pattern, spin, release, threads: threadsOf(watchpoint.hits) });
      const producer = soleWriter(watchpoint);
      if (producer === undefined) continue;
      this.producers.add(producer);
      for (const { thread } of watchpoint.hits) if (thread !== producer) this.consumers.add(thread);
    }
  }

  match(race: Race): Match | undefined {
    const watchpoint = this.signature.get(race.address)!;
    const own = this.handCrafted.get(watchpoint);
    if (own !== undefined) return { pattern: own.pattern };
    for (const { pattern, spin, release, threads } of this.handCrafted.values()) {
      if (release.sequence < race.sequence && race.threads.every((thread) => threads.has(thread))) return { pattern, through: spin };
    }
    if (isMissingLock(watchpoint, race)) return { pattern: MISSING_LOCK };
    const exchange = soleWriter(watchpoint) !== undefined && race.threads.every((thread) => this.producers.has(thread) && this.consumers.has(thread));
    return exchange ? { pattern: MISSING_BARRIER } : undefined;
  }
}

/** Nobody spins on it, either. */
function soleWriter({ hits }: Watchpoint): Thread | undefined {
  const [writer, another] = threadsOf(hits.filter(({ writes }) => writes));
  return another === undefined && !hits.some(({ spins }) => spins) ? writer : undefined;
}

/** The consumer may lower the flag again. */
function isFlag({ hits }: Watchpoint, spin: Hit): boolean {
  const sets = hits.filter(({ writes, thread, sequence }) => writes && thread !== spin.thread && sequence > spin.sequence);
  return threadsOf(sets).size === 1 && !sets.some(({ updates }) => updates);
}

/** Threads may spin on the count itself, or on a variable that the last to arrive sets. */
function isBarrier({ address, hits, races }: Watchpoint, release: Hit): boolean {
  const { counter } = release;
  const waits = hits.filter(({ writes, holdsLock }) => !writes && !holdsLock);
  const arrived = threadsOf(waits.filter((hit) => hit.counter === counter));
  if (counter === undefined || waits.some(({ spins, thread }) => spins && !arrived.has(thread))) return false;
  if (counter !== address) return true;
  // A thread that only counts and goes on makes it some other kind of synchronization, unless it never got that far.
  const stopped = new Set(races.filter(({ refused }) => refused).map(({ threads }) => threads[1]));
  return hits.every(({ updates, thread }) => !updates || arrived.has(thread) || stopped.has(thread));
}

function isMissingLock({ hits }: Watchpoint, { threads: [earlier, later], refused, sequence }: Race): boolean {
  const updaters = threadsOf(hits.filter(({ updates }) => updates));
  if (hits.some(({ spins }) => spins)) return false;
  if (updaters.has(earlier) && updaters.has(later)) return true;
  // A refused access leaves one update unfinished. Reading at the same place as the other shows that it had begun.
  const lastRead = (thread: Thread): Hit | undefined => hits.findLast((hit) => hit.thread === thread && !hit.writes && hit.sequence <= sequence);
  const [first, second] = [lastRead(earlier), lastRead(later)];
  return refused && (updaters.has(earlier) || updaters.has(later)) && first !== undefined && second !== undefined && siteOf(first.origin) === siteOf(second.origin);
}
