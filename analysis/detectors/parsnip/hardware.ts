// What a core does by itself (§3.7), to a run of bytes with the same references.
import { type Time, isWrite } from "../../../runtime/backends/access.js";
import type { Core } from "../../../runtime/backends/machine/hierarchy.js";
import type { Address, Thread } from "../../execution/listener.js";
import type { Checker } from "../exact/checker.js";
import type { Stamp } from "../exact/stamps.js";
import { EpochStoreBuffer } from "./buffer.js";
import type { ParsnipConfig } from "./config.js";
import { type Counters, Source } from "./counters.js";
import type { ParsnipLine, Shadow } from "./line.js";
import type { MetadataMemory } from "./memory.js";
import { HAS_NEXT, INDEX_BITS, INVALID, NO_WRITE, UNKNOWN, WRITES, hasNext, indexOf, isWriteRef, refOf, threadOf } from "./refs.js";
import type { Software } from "./software.js";
import type { Tables } from "./tables.js";

export interface Parts {
  config: ParsnipConfig;
  checker: Checker;
  tables: Tables;
  software: Software;
  memory: MetadataMemory;
  counters: Counters;
}

export class Hardware {
  private readonly buffers: EpochStoreBuffer[];
  private readonly cores: Core[] = [];
  private thread: Thread = 0;
  private core: Core = 0;
  /** The costliest that the check has asked. */
  source = Source.Capability;
  /** Whether the check has lacked an epoch for which there was no index. */
  lackedIndex = false;

  constructor(private readonly parts: Parts) {
    this.buffers = Array.from({ length: parts.config.cores }, () => new EpochStoreBuffer(parts.config.bufferEntries));
  }

  begin(thread: Thread, core: Core): void {
    this.thread = thread;
    this.core = this.cores[thread] = core;
    this.source = Source.Capability;
    this.lackedIndex = false;
  }

  /** Table 1. False leaves the check to software. */
  provesRaceFree(shadow: Shadow, start: Address, end: Address, writes: boolean): boolean {
    const primary = shadow.primary.refAt(start);
    if (primary === UNKNOWN) return false;
    if (writes && hasNext(primary)) {
      // Not even the thread's own read speaks for other readers.
      const secondary = shadow.readSecondary(start);
      if (secondary === UNKNOWN || hasNext(secondary)) return false;
    }
    // The last write happens before the last access.
    if (this.follows(shadow.primary, start, end)) return true;
    if (writes || isWriteRef(primary)) return false;
    if (!hasNext(primary)) return true;
    const secondary = shadow.readSecondary(start);
    return secondary !== UNKNOWN && ((secondary & ~HAS_NEXT) === NO_WRITE || this.follows(shadow.secondary!, start, end));
  }

  record(shadow: Shadow, start: Address, end: Address, now: Stamp): void {
    if (!isWrite(now.kind)) return this.recordRead(shadow, start, end, now);
    this.parts.software.clear(start, end);
    this.setPrimary(shadow, start, end, WRITES, now);
    shadow.secondary?.set(start, end, UNKNOWN);
  }

  private recordRead(shadow: Shadow, start: Address, end: Address, now: Stamp): void {
    const { checker, memory, tables } = this.parts;
    const last = shadow.primary.refAt(start);
    const stamp = shadow.primary.stampAt(start);
    const time: Time = indexOf(last) === INVALID ? Infinity : tables.clockOf(last);
    const isOwn = threadOf(last) === now.thread;
    if (isWriteRef(last)) {
      // What would race with this read races with the write.
      if (isOwn && time === now.time) return this.ask(Source.LocalTable);
      memory.secondaryOf(shadow).set(start, end, last, stamp);
    } else if (!isOwn && !checker.covers(threadOf(last), time)) {
      if (indexOf(last) !== INVALID) this.persist(start, end, stamp!);
      const secondary = hasNext(last) ? shadow.readSecondary(start) : NO_WRITE;
      if (secondary !== UNKNOWN) memory.secondaryOf(shadow).set(start, end, secondary | HAS_NEXT, shadow.secondary!.stampAt(start));
    } else {
      return this.setPrimary(shadow, start, end, last & HAS_NEXT, now);
    }
    this.setPrimary(shadow, start, end, HAS_NEXT, now);
  }

  /** Chooses between m:1 and 1:1 mode (§3.3). Without their indexes, the references may be few enough again. */
  encode(line: ParsnipLine | undefined): void {
    if (line === undefined || !line.wasWritten) return;
    const { config, counters } = this.parts;
    const overflows = line.holdsMoreThan(config.lineRefs);
    if (overflows && !line.isShort) counters.shortenings++;
    for (let start = line.start, end: Address; overflows && start < line.end; start = end) {
      end = line.runEnd(start, line.end);
      const ref = line.refAt(start);
      if (indexOf(ref) === INVALID) continue;
      this.persist(start, end, line.stampAt(start)!);
      line.set(start, end, ref & ~INDEX_BITS, line.stampAt(start));
    }
    line.isShort = overflows && line.holdsMoreThan(config.lineRefs);
  }

  /** Whether the access of a reference is known to happen before the present one. */
  private follows(line: ParsnipLine, start: Address, end: Address): boolean {
    const { checker, tables } = this.parts;
    const ref = line.refAt(start);
    const thread = threadOf(ref);
    if (thread === this.thread) return true;
    if (indexOf(ref) !== INVALID) {
      this.ask(Source.RemoteTable);
      return checker.covers(thread, tables.clockOf(ref));
    }
    const stamp = line.stampAt(start);
    if (stamp === undefined) return false;
    this.ask(Source.Buffer);
    if (this.buffers[this.cores[thread]].holds(start, end, stamp)) return checker.covers(thread, stamp.time);
    this.lackedIndex = true;
    return false;
  }

  private setPrimary({ primary }: Shadow, start: Address, end: Address, flags: number, now: Stamp): void {
    const { counters, tables } = this.parts;
    const index = primary.isShort ? INVALID : tables.find(now.thread, now.time);
    primary.set(start, end, refOf(now.thread, flags, index), now);
    if (index !== INVALID) return this.ask(Source.LocalTable);
    if (!primary.isShort) counters.rejections++;
    this.persist(start, end, now);
  }

  ask(source: Source): void {
    this.source = Math.max(this.source, source);
  }

  /** Every handler snoops every buffer, so to software an epoch has arrived as soon as it is buffered. */
  private persist(start: Address, end: Address, stamp: Stamp): void {
    const { counters, memory, software } = this.parts;
    software.store(start, end, stamp);
    if (!this.buffers[this.core].insert(start, end, stamp)) return;
    counters.drains++;
    memory.callSoftware(this.core, start);
    if (stamp.thread === this.thread) memory.residence.blameTables();
  }
}
