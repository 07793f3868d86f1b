// The checker modules of all cores (§3.3.2), with the optimizations of §3.4.
import type { Time } from "../../../runtime/backends/access.js";
import { Coherence, type Core } from "../../../runtime/backends/machine/hierarchy.js";
import type { Access, Address, Listener, Sync, Thread } from "../../execution/listener.js";
import type { Origin } from "../../execution/origin.js";
import { Placement } from "../../machine/placement.js";
import { percent } from "../../output/figures.js";
import type { Findings, Outcome } from "../model.js";
import { type ByteMask, WORD_SHIFT, bytesOf, forEachRun } from "./byte-mask.js";
import { Chip, type ChipConfig } from "./chip.js";
import { BoundedClocks } from "./clocks.js";
import { ENTRY_BYTES, Entry } from "./entry.js";
import type { Tag } from "./history-buffer.js";

export interface RaceSmmConfig extends ChipConfig {
  ahbGrain: "word" | "byte";
  prefetch: boolean;
  filters: boolean;
}

/** A thread ID and a timestamp, in one transfer. */
const WRITE_HISTORY_BYTES = 4;

export class Checker implements Listener {
  readonly lineBytes: number;
  private readonly chip: Chip<Entry>;
  private readonly clocks: BoundedClocks;
  private readonly placement: Placement;
  private readonly shift: number;
  private readonly counts = { accesses: 0, sharedReads: 0, sharedWrites: 0, broadcasts: 0, filteredWrites: 0, fetches: 0, filteredReads: 0, prefetched: 0 };

  constructor(private readonly config: RaceSmmConfig, private readonly findings: Findings) {
    this.lineBytes = config.lineBytes;
    this.shift = config.ahbGrain === "word" ? WORD_SHIFT : 0;
    this.chip = new Chip(config, ENTRY_BYTES, () => new Entry());
    this.clocks = new BoundedClocks(config.clockBits, () => this.chip.flush());
    // A read has no thread ID, so the next thread would be blamed for it.
    this.placement = new Placement(config.cores, (core) => this.chip.buffers[core].flush());
  }

  access(access: Access): void {
    const core = this.placement.run(access.thread);
    const before = this.chip.stateOf(core, access.address);
    this.counts.accesses++;
    if (!this.chip.access(core, access)) return;
    if (this.config.prefetch && before === Coherence.Invalid) this.prefetch(core, access.address);
    if (access.writes) this.write(core, access, this.config.filters && before === Coherence.Modified);
    else this.read(core, access, this.config.filters && (before === Coherence.Shared || before === Coherence.Exclusive));
  }

  atomic(access: Access): void {
    this.counts.accesses++;
    this.chip.access(this.placement.run(access.thread), access);
  }

  acquire(thread: Thread, sync: Sync): void {
    this.chip.accessClock(this.placement.run(thread), sync, false);
    this.clocks.acquire(thread, sync);
  }

  release(thread: Thread, sync: Sync, _origin: Origin, replaces: boolean): void {
    this.chip.accessClock(this.placement.run(thread), sync, true);
    this.clocks.release(thread, sync, replaces);
  }

  forget(sync: Sync): void {
    this.clocks.forget(sync);
  }

  clear(address: Address, size: number): void {
    this.chip.clear(address >> this.shift, (address + size - 1) >> this.shift);
  }

  outcome(): Outcome {
    const { chip, clocks, counts } = this;
    return {
      statistics: {
        "accesses": counts.accesses,
        "reads of shared blocks": percent(counts.sharedReads, counts.accesses),
        "writes to shared blocks": percent(counts.sharedWrites, counts.accesses),
        "write broadcasts": counts.broadcasts,
        "broadcasts filtered": counts.filteredWrites,
        "history fetches": counts.fetches,
        "fetches filtered": counts.filteredReads,
        "entries prefetched": counts.prefetched,
        "AHB evictions": chip.evictions,
        "context switches": this.placement.contextSwitches,
        "vector clock accesses": chip.clockAccesses,
        "highest timestamp": clocks.highestTime,
        "clock overflows": clocks.overflows,
      },
      metadataBytes: chip.metadataBytes + clocks.metadataBytes,
      cycles: chip.cycles,
    };
  }

  /** `mayFilter` says that the line has stayed clean in this core, so that nobody has written it since it came. */
  private read(core: Core, access: Access, mayFilter: boolean): void {
    const { shift, counts } = this;
    const time = this.clocks.timeOf(access.thread);
    let misses = 0;
    for (let tag = access.address >> shift, last = (access.address + access.size - 1) >> shift; tag <= last; tag++) {
      const entry = this.chip.buffers[core].use(tag);
      if (!entry.isCoherent) {
        misses++;
        if (!mayFilter) this.fetch(core, tag, entry);
      }
      entry.readBytes = bytesOf(access, tag, shift);
      entry.prevReadTS = time;
      entry.readOrigin = access.origin;
      this.checkOrder(access, tag, entry.readBytes & entry.writeBytes, entry.prevWriteTID, entry.prevWriteTS, entry.writeOrigin);
    }
    counts.sharedReads++;
    if (misses === 0) return;
    if (mayFilter) return void counts.filteredReads++;
    counts.fetches++;
    this.chip.roundTrip(misses * WRITE_HISTORY_BYTES);
  }

  /** `mayFilter` says that the line was Modified here already. */
  private write(core: Core, access: Access, mayFilter: boolean): void {
    const { shift, counts } = this;
    const { thread } = access;
    const time = this.clocks.timeOf(thread);
    let broadcasts = false;
    for (let tag = access.address >> shift, last = (access.address + access.size - 1) >> shift; tag <= last; tag++) {
      const entry = this.chip.buffers[core].use(tag);
      const bytes = bytesOf(access, tag, shift);
      if (!mayFilter || entry.prevWriteTID !== thread || (bytes & ~entry.writeBytes) !== 0) {
        broadcasts = true;
        if (!entry.isCoherent) this.fetch(core, tag, entry);
        this.checkOrder(access, tag, bytes & entry.writeBytes, entry.prevWriteTID, entry.prevWriteTS, entry.writeOrigin);
        this.broadcast(core, access, tag, bytes);
      }
      entry.setWrite(bytes, time, thread, access.origin);
    }
    counts.sharedWrites++;
    if (!broadcasts) return void counts.filteredWrites++;
    counts.broadcasts++;
    this.chip.roundTrip((this.config.cores * this.config.clockBits) / 8 + WRITE_HISTORY_BYTES);
  }

  /** Each other core checks the write against its own thread's read. */
  private broadcast(from: Core, access: Access, tag: Tag, bytes: ByteMask): void {
    const { buffers } = this.chip;
    for (let core = 0; core < buffers.length; core++) {
      const entry = core === from ? undefined : buffers[core].find(tag);
      if (entry === undefined) continue;
      this.checkOrder(access, tag, bytes & entry.readBytes, this.placement.threadOn(core), entry.prevReadTS, entry.readOrigin);
      entry.invalidateWrite();
    }
  }

  private fetch(core: Core, tag: Tag, entry: Entry): void {
    const remote = this.lastRemoteWrite(core, tag);
    if (remote !== undefined) entry.learnWrite(remote);
    entry.isCoherent = true;
  }

  private prefetch(core: Core, address: Address): void {
    const first = (address & -this.lineBytes) >> this.shift;
    let entries = 0;
    for (let tag = first, end = first + (this.lineBytes >> this.shift); tag < end; tag++) {
      const remote = this.lastRemoteWrite(core, tag);
      if (remote === undefined) continue;
      this.chip.buffers[core].use(tag).learnWrite(remote);
      entries++;
    }
    this.counts.prefetched += entries;
    this.chip.roundTrip(entries * WRITE_HISTORY_BYTES);
  }

  private lastRemoteWrite(asker: Core, tag: Tag): Entry | undefined {
    const { buffers } = this.chip;
    let latest: Entry | undefined;
    for (let core = 0; core < buffers.length; core++) {
      const entry = core === asker ? undefined : buffers[core].find(tag);
      if (entry !== undefined && entry.prevWriteTS > (latest?.prevWriteTS ?? 0)) latest = entry;
    }
    return latest;
  }

  private checkOrder(access: Access, tag: Tag, common: ByteMask, thread: Thread, time: Time, origin: Origin): void {
    if (common !== 0 && !this.clocks.covers(access.thread, thread, time)) this.report(tag, common, origin, access.origin);
  }

  private report(tag: Tag, bytes: ByteMask, earlier: Origin, later: Origin): void {
    forEachRun(tag << this.shift, bytes, (address, size) => this.findings.race(address, size, earlier, later));
  }
}
