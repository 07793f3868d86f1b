// The clock rules of §2.4 to §2.7. They keep two promises. Of two conflicting accesses by different threads, the later
// has the greater clock, which replay needs. And if happens-before orders them, it is greater by the margin, so a
// smaller gap is a race.
import type { HierarchyConfig } from "../../../runtime/backends/machine/config.js";
import { type Core, Level } from "../../../runtime/backends/machine/hierarchy.js";
import type { Access, Address, Listener, Sync, Thread } from "../../execution/listener.js";
import { Caches } from "../../machine/caches.js";
import { Placement } from "../../machine/placement.js";
import type { Findings } from "../model.js";
import { type Words, forEachLine, reportClash, wordsOf } from "../word-bits.js";
import { Histories, NEVER, type Stamp, WHOLE_LINE } from "./histories.js";
import { type Clock, type Entry, LoggedClocks } from "./order-log.js";

export interface CordConfig extends HierarchyConfig {
  margin: number;
  timestamps: number;
  busCycles: number;
}

export class Recorder implements Listener {
  readonly lineBytes: number;
  readonly caches: Caches;
  readonly histories: Histories;
  readonly clocks: LoggedClocks;
  readonly placement: Placement;
  readonly counts = { dataAccesses: 0, syncReads: 0, syncWrites: 0, raceChecks: 0, races: 0, orderedByMemory: 0 };
  /** The last to read or write each, whose clock is thus a margin past every other thread's release of it. */
  private readonly lastUsers = new Map<Sync, Thread>();

  constructor(private readonly config: CordConfig, private readonly findings: Findings, append?: (entry: Entry) => void) {
    this.lineBytes = config.lineBytes;
    this.histories = new Histories(config.cores, config.timestamps);
    this.caches = new Caches(config, this.histories);
    this.clocks = new LoggedClocks(append);
    // It is never told that a thread has ended, because that thread's timestamps stay in its core.
    this.placement = new Placement(config.cores, (_, from, to) => this.takeOver(from, to));
  }

  access(access: Access): void {
    const { thread, address } = access;
    this.counts.dataAccesses++;
    this.perform(thread, address, wordsOf(address, access.size), access.writes, access).record(access);
    this.clocks.count(thread);
  }

  atomic(access: Access): void {
    const { thread, address } = access;
    this.perform(thread, address, wordsOf(address, access.size), access.writes).record(access);
    this.clocks.count(thread);
  }

  acquire(thread: Thread, sync: Sync): void {
    this.syncRead(thread, sync);
    this.clocks.count(thread);
  }

  release(thread: Thread, sync: Sync, _: number, replaces: boolean): void {
    const { clocks } = this;
    const word = wordsOf(sync.address, 1);
    // One that adds to another thread's release is a read-modify-write, like an arrival at a barrier's counter.
    if (!replaces && (this.lastUsers.get(sync) ?? thread) !== thread) this.syncRead(thread, sync);
    this.counts.syncWrites++;
    this.perform(thread, sync.address, word, true).mark(word, true);
    this.lastUsers.set(sync, thread);
    clocks.count(thread);
    clocks.raise(thread, clocks.of(thread) + 1);
  }

  forget(sync: Sync): void {
    this.lastUsers.delete(sync);
  }

  clear(start: Address, length: number): void {
    forEachLine(start, length, this.lineBytes, (address, size) => {
      for (const lines of this.histories.byCore) lines.get(address >> this.caches.lineShift)?.stamps.forEach((stamp) => stamp.disown(address, size));
    });
  }

  private syncRead(thread: Thread, sync: Sync): void {
    const line = sync.address >> this.caches.lineShift;
    const word = wordsOf(sync.address, 1);
    const isCached = this.histories.byCore[this.placement.run(thread)].has(line);
    if (!isCached || this.lastUsers.get(sync) !== thread) this.clocks.raise(thread, this.latestWrite(line, word) + this.config.margin);
    this.counts.syncReads++;
    this.perform(thread, sync.address, word, false).mark(word, false);
    this.lastUsers.set(sync, thread);
  }

  /** A write invalidates other copies, and a line loses its oldest timestamp first. So a write bit that is left is the latest. */
  private latestWrite(line: number, word: Words): Clock {
    for (const lines of this.histories.byCore) {
      const history = lines.get(line);
      if (history !== undefined) for (const stamp of history.stamps) if ((stamp.writes & word) !== 0) return stamp.timestamp;
    }
    return this.histories.memory.write;
  }

  /** Returns the stamp whose bits are to be set. Races are reported only for `data`. */
  private perform(thread: Thread, address: Address, words: Words, writes: boolean, data?: Access): Stamp {
    const { histories, clocks, caches } = this;
    const core = this.placement.run(thread);
    const line = address >> caches.lineShift;
    const cached = histories.byCore[core].get(line);
    const checks = cached === undefined || cached.needsCheck(words, writes, clocks.of(thread));
    // Before the request, which may invalidate what it has to see.
    const writtenElsewhere = checks && this.snoop(thread, core, line, words, writes, data);
    const level = caches.access(core, address, writes);
    const clock = clocks.of(thread);
    const history = cached ?? histories.add(core, line);
    const stamp = histories.stamp(history, clock);
    if (!checks) return stamp;
    if (level <= Level.L2) this.counts.raceChecks++;
    const isClean = clock > histories.memory.write && (writes || !writtenElsewhere);
    history.mayRead |= isClean ? WHOLE_LINE : words;
    if (writes) history.mayWrite |= isClean && clock > histories.memory.read ? WHOLE_LINE : words;
    return stamp;
  }

  /** Orders the thread after each conflicting access, and returns whether another core has written any of the line. */
  private snoop(thread: Thread, core: Core, line: number, words: Words, writes: boolean, data?: Access): boolean {
    const { byCore, memory } = this.histories;
    const clock = this.clocks.of(thread);
    let latest = NEVER;
    let written: Words = 0;
    let writtenElsewhere = false;
    for (let other = 0; other < byCore.length; other++) {
      const history = byCore[other].get(line);
      if (history === undefined) continue;
      for (const stamp of history.stamps) {
        written |= stamp.writes;
        if (other === core) continue;
        writtenElsewhere ||= stamp.writes !== 0;
        if (stamp.conflicting(words, writes) === 0) continue;
        latest = Math.max(latest, stamp.timestamp);
        if (data !== undefined && clock < stamp.timestamp + this.config.margin) this.report(data, clock, stamp);
      }
    }
    // No cache can tell whether another has dropped a read.
    const inMemory = Math.max((words & ~written) === 0 ? NEVER : memory.write, writes ? memory.read : NEVER);
    if (inMemory >= clock && inMemory > latest) this.counts.orderedByMemory++;
    this.clocks.raise(thread, Math.max(latest, inMemory) + 1);
    return writtenElsewhere;
  }

  private report(access: Access, clock: Clock, stamp: Stamp): void {
    const { timestamp } = stamp;
    for (const clash of stamp.clashesWith(access)) {
      this.counts.races++;
      reportClash(this.findings, clash, () => [
        `The earlier access has timestamp ${timestamp}, and the later came at clock ${clock}. Synchronization between them would have made that at least ${timestamp + this.config.margin}.`,
      ]);
    }
  }

  /** A cache's own timestamps are never compared, so a thread that takes over a core has to be past them all. */
  private takeOver(from: Thread, to: Thread): void {
    const { clocks } = this;
    clocks.raise(to, Math.max(clocks.of(to) + this.config.margin, clocks.of(from) + 1));
  }
}
