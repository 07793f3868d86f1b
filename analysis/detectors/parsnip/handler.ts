// The software check handler (§3.8), and its predictions for the rest of the line (§4.2).
import type { Access, Address, Thread } from "../../execution/listener.js";
import { ReadMap } from "../exact/histories.js";
import type { Stamp } from "../exact/stamps.js";
import type { Hardware, Parts } from "./hardware.js";
import type { Shadow } from "./line.js";
import { HAS_NEXT, INVALID, NO_WRITE, UNKNOWN, WRITES, isWriteRef, refOf, threadOf } from "./refs.js";

export class Handler {
  constructor(private readonly parts: Parts, private readonly hardware: Hardware) {}

  check(shadow: Shadow, start: Address, limit: Address, { writes, refused, thread }: Access, now: Stamp): void {
    const { checker, config, software } = this.parts;
    software.save(shadow, start, limit);
    for (let end: Address; start < limit; start = end) {
      end = software.runEnd(start, limit);
      checker.checkRun(software, start, end, writes);
      if (refused) continue;
      if (thread < config.threadIds) {
        this.grant(shadow, start, end, thread, writes);
        this.hardware.record(shadow, start, end, now);
      } else {
        shadow.forget(start, end);
        if (writes) software.clear(start, end);
        software.store(start, end, now);
      }
    }
  }

  /** Grants the same access to the other bytes of the line, wherever it would be race free. */
  predict(shadow: Shadow, access: Access): void {
    const { config } = this.parts;
    if (!config.speculation || access.thread >= config.threadIds) return;
    this.predictWithin(shadow, shadow.primary.start, access.address, access);
    this.predictWithin(shadow, access.address + access.size, shadow.primary.end, access);
  }

  private predictWithin(shadow: Shadow, start: Address, limit: Address, { thread, writes }: Access): void {
    const { counters, software } = this.parts;
    for (let end: Address; start < limit; start = end) {
      end = shadow.runEnd(start, limit);
      const ref = shadow.primary.refAt(start);
      if (threadOf(ref) === thread && (isWriteRef(ref) || !writes)) continue;
      software.save(shadow, start, end);
      end = software.runEnd(start, end);
      if (!this.wouldBeRaceFree(start, writes)) continue;
      this.grant(shadow, start, end, thread, writes);
      counters.predictedBytes += end - start;
    }
  }

  private wouldBeRaceFree(byte: Address, writes: boolean): boolean {
    const { software } = this.parts;
    const reads = writes ? software.readsAt(byte) : undefined;
    return this.isOrdered(software.writeAt(byte)) && (reads instanceof ReadMap ? reads.stamps.every(this.isOrdered) : this.isOrdered(reads));
  }

  private readonly isOrdered = (past: Stamp | undefined): boolean => past === undefined || this.parts.checker.covers(past.thread, past.time);

  /**
   * Gives a run, whose history must all be in software, a capability with no epoch. That of a read comes with the true
   * secondary reference, so it allows a write only where the thread's own read would.
   */
  private grant(shadow: Shadow, start: Address, end: Address, thread: Thread, writes: boolean): void {
    const { config, memory, software, tables } = this.parts;
    const write = software.writeAt(start);
    const reads = software.readsAt(start);
    const hasOtherReaders = reads instanceof ReadMap || (reads !== undefined && reads.thread !== thread);
    const needsSecondary = !writes && (write !== undefined || hasOtherReaders);
    shadow.primary.set(start, end, refOf(thread, writes ? WRITES : needsSecondary ? HAS_NEXT : 0, INVALID));
    if (!needsSecondary || (write !== undefined && write.thread >= config.threadIds)) return shadow.secondary?.set(start, end, UNKNOWN);
    const secondary = memory.secondaryOf(shadow);
    const ref = write === undefined ? NO_WRITE : refOf(write.thread, WRITES, secondary.isShort ? INVALID : tables.find(write.thread, write.time));
    secondary.set(start, end, hasOtherReaders ? ref | HAS_NEXT : ref, write);
  }
}
