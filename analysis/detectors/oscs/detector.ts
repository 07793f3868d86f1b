// The algorithm of Figure 8.
import { type Access, type Address, type Listener, Role, type Sync, type Thread } from "../../execution/listener.js";
import type { Origin } from "../../execution/origin.js";
import { VectorClocks } from "../../execution/vector-clocks.js";
import { percent } from "../../output/figures.js";
import type { Outcome } from "../model.js";
import { type ByteMask, WORD_SHIFT, bytesOf } from "../racesmm/byte-mask.js";
import { type CSList, CriticalSections, type Pair, type Use, sectionOf } from "./critical-sections.js";
import { type Accesses, type PrevAccess, append, forgetOwn, keepLatest } from "./history.js";
import type { Updates } from "../updates.js";
import type { Values } from "./values.js";
import type { Variant } from "./variant.js";

export class Detector implements Listener {
  private readonly threads: (CriticalSections | undefined)[] = [];
  private readonly holders = new Map<Sync, Thread>();
  /** With mutexes. A lock that was taken over, or overwritten, orders nothing, and its sections race. */
  private readonly happensBefore = new VectorClocks();
  private readonly counts = { accesses: 0, checked: 0, sections: 0, ordered: 0, unordered: 0, racing: 0, redundant: 0 };

  /** With `values`, redundant writes are filtered. */
  constructor(
    readonly lineBytes: number | undefined,
    private readonly variant: Variant,
    private readonly updates: Updates,
    private readonly values: Values | undefined,
    private readonly report: (pair: Pair, bytes: ByteMask) => void,
  ) {}

  access(access: Access): void {
    const { variant } = this;
    const sections = this.threads[access.thread];
    const isShared = variant.perform(access);
    this.counts.accesses++;
    this.values?.access(access);
    if (sections?.list === undefined) return variant.unguarded?.(access);
    if (isShared) this.counts.checked++;
    const alsoReads = access.writes && this.updates.has(access.origin);
    for (let word = access.address >> WORD_SHIFT, last = (access.address + access.size - 1) >> WORD_SHIFT; word <= last; word++) {
      const bytes = bytesOf(access, word, WORD_SHIFT);
      const use = sections.useOf(word);
      if (alsoReads) use.add(bytes, false);
      use.add(bytes, access.writes);
      if (!isShared) continue;
      const { reads, writes } = variant.historyOf(access.thread, word, bytes);
      this.detectCS(access, bytes, use, writes, true);
      if (access.writes) this.detectCS(access, bytes, use, reads, false);
      this.record(access, bytes, use, sections.list, access.writes ? writes : reads);
    }
  }

  stored(thread: Thread, address: Address, size: number, low: number, high: number): void {
    const sections = this.threads[thread];
    if (!this.values?.stored(thread, address, size, low, high) || sections?.list === undefined) return;
    this.counts.redundant++;
    for (let word = address >> WORD_SHIFT; word <= (address + size - 1) >> WORD_SHIFT; word++) sections.useOf(word).lastWriteWasRedundant();
  }

  atomic(access: Access): void {
    this.counts.accesses++;
    this.variant.perform(access);
    if (access.writes) this.values?.forget(access.address, access.size);
  }

  acquire(thread: Thread, sync: Sync): void {
    this.happensBefore.acquire(thread, sync);
    if (sync.role === Role.Lock) return;
    this.variant.accessClock?.(thread, sync, false);
    this.variant.clocks.acquire(thread, sync);
  }

  release(thread: Thread, sync: Sync, _origin: Origin, replaces: boolean): void {
    this.happensBefore.release(thread, sync, replaces);
    if (sync.role === Role.Lock) return;
    this.variant.accessClock?.(thread, sync, true);
    this.variant.clocks.release(thread, sync, replaces);
  }

  forget(sync: Sync): void {
    this.happensBefore.forget(sync);
    this.variant.clocks.forget(sync);
    const holder = this.holders.get(sync);
    // Its memory has been cleared, so no unlock will come.
    if (holder !== undefined) this.unlock(holder, sync);
  }

  lock(thread: Thread, lock: Sync, origin: Origin): void {
    this.counts.sections++;
    this.holders.set(lock, thread);
    (this.threads[thread] ??= new CriticalSections()).enter(lock, origin);
  }

  unlock(thread: Thread, lock: Sync): void {
    const sections = this.threads[thread]!;
    this.holders.delete(lock);
    sections.exit(lock);
    if (sections.list !== undefined) return;
    for (const { pairs } of sections.pending) for (const pair of pairs!) this.judge(pair);
    sections.reset();
  }

  /** Nobody knows what an unfinished section would have written, so what is pending gets no verdict. */
  end(thread: Thread): void {
    for (let section = this.threads[thread]?.list; section !== undefined; section = section.outer) this.holders.delete(section.lock);
    this.threads[thread]?.reset();
  }

  clear(address: Address, size: number): void {
    this.variant.clear(address, size);
    this.values?.forget(address, size);
  }

  copy(from: Address, to: Address, size: number): void {
    for (const sections of this.threads) sections?.move(from, to, size);
    this.clear(to, size);
  }

  outcome(): Outcome {
    const { counts } = this;
    const { clocks } = this.variant;
    const { statistics, metadataBytes, cycles } = this.variant.outcome();
    return {
      statistics: {
        "accesses": counts.accesses,
        "accesses checked": percent(counts.checked, counts.accesses),
        "critical sections": counts.sections,
        "ordered conflicts": counts.ordered,
        "unordered conflicts": counts.unordered,
        "conflicts left out as races": counts.racing,
        ...(this.values && { "redundant writes": counts.redundant }),
        "highest timestamp": clocks.highestTime,
        ...statistics,
      },
      metadataBytes: metadataBytes + clocks.metadataBytes,
      cycles,
    };
  }

  private detectCS(access: Access, bytes: ByteMask, use: Use, earlier: Accesses, earlierWrites: boolean): void {
    const sections = this.threads[access.thread]!;
    for (const prev of earlier) {
      if (prev.thread === access.thread || (prev.bytes & bytes) === 0) continue;
      const own = this.commonSection(sections.list!, prev.sections);
      if (own === undefined || !this.onlyLocksOrder(prev, access.thread)) continue;
      const common = prev.bytes & bytes;
      if ((common & prev.use.readWrite & use.readWrite) === common) continue;
      const pair: Pair = {
        bytes: common,
        earlier: { origin: prev.origin, writes: earlierWrites, lockedAt: sectionOf(prev.sections, own.lock)!.origin, use: prev.use },
        later: { origin: access.origin, writes: access.writes, lockedAt: own.origin, use },
      };
      // The rest of this section may yet complete a read-write sequence, and a write's value is yet to come.
      if ((common & prev.use.readWrite) !== 0 || (access.writes && this.values !== undefined)) sections.defer(pair);
      else this.judge(pair);
    }
  }

  /** The section of `own` whose lock `other` has too. */
  private commonSection(own: CSList, other: CSList): CSList | undefined {
    if (!this.variant.nests) return own.lock === other.lock ? own : undefined;
    let section: CSList | undefined = own;
    while (section !== undefined && sectionOf(other, section.lock) === undefined) section = section.outer;
    return section;
  }

  private onlyLocksOrder(prev: PrevAccess, thread: Thread): boolean {
    if (this.variant.clocks.covers(thread, prev.thread, prev.time)) this.counts.ordered++;
    else if (!this.happensBefore.covers(thread, prev.thread, prev.happensBeforeTime)) this.counts.racing++;
    else {
      this.counts.unordered++;
      return true;
    }
    return false;
  }

  /** The order cannot matter where both read and then write, or where the last write of the two changes nothing. */
  private judge(pair: Pair): void {
    const { earlier, later } = pair;
    const bytes = pair.bytes & ~(earlier.use.readWrite & later.use.readWrite) & (later.writes ? later : earlier).use.changed;
    if (bytes !== 0) this.report(pair, bytes);
  }

  private record({ thread, origin }: Access, bytes: ByteMask, use: Use, sections: CSList, accesses: Accesses): void {
    forgetOwn(accesses, thread, bytes);
    if (this.variant.keepsTwo) keepLatest(accesses, bytes);
    const prev = append(accesses);
    prev.bytes = bytes;
    prev.thread = thread;
    prev.time = this.variant.clocks.timeOf(thread);
    prev.happensBeforeTime = this.happensBefore.timeOf(thread);
    prev.origin = origin;
    prev.sections = sections;
    prev.use = use;
  }
}
