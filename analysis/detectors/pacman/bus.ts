// The caches with the SigTable on their bus (§3.2, §3.3). It performs a step, or Nacks it.
import { isAtomic, isWrite } from "../../../runtime/backends/access.js";
import { Coherence, type Core, DATA } from "../../../runtime/backends/machine/hierarchy.js";
import type { Thread } from "../../execution/listener.js";
import { kindOf } from "../../execution/origin.js";
import { Caches } from "../../machine/caches.js";
import { NOBODY, Placement } from "../../machine/placement.js";
import { Cause } from "./footprint.js";
import type { Judge } from "./judge.js";
import type { PacmanConfig } from "./parameters.js";
import { type Row, SigTable } from "./sigtable.js";
import { Action, type Step } from "./step.js";

interface Stall {
  step: Step;
  row: Row;
  cause: Cause;
  /** The cycles that the row's thread had run. */
  since: number;
}

class Processor {
  nestingLevel = 0;
  cycles = 0;
  lastWasOnBus = false;
  stall: Stall | undefined = undefined;
  /** Its next request is not Nacked. */
  isAdmitted = false;
}

export class Bus {
  readonly caches: Caches;
  readonly table: SigTable;
  readonly placement: Placement;
  /** By `Cause`. An access counts once for each section that stalls it, however often it would retry. */
  readonly nacks: number[] = new Array<number>(Cause.Aliasing + 1).fill(0);
  readonly counts = { accesses: 0, protectedAccesses: 0, sections: 0, unprotected: 0, deepest: 0, lines: 0, mostLines: 0, displacements: 0, syncHits: 0, stallCycles: 0 };
  private readonly processors: (Processor | undefined)[] = [];
  private readonly stalled = new Set<Processor>();

  constructor(config: PacmanConfig, private readonly judge: Judge) {
    this.caches = new Caches(config, { leftCore: (core, line) => this.displaced(core, line) });
    this.table = new SigTable(config);
    this.placement = new Placement(config.cores, (_, from) => this.table.rowOf(from)?.preempt());
  }

  /** False if it was Nacked. It may be tried again once `nackerOf` its thread is nobody. */
  perform(step: Step): boolean {
    switch (step.action) {
      case Action.Access:
        return this.access(step);
      case Action.Lock:
        return this.lock(step);
      case Action.Unlock:
        return this.unlock(step);
      case Action.End:
        this.leaveSection(step.thread);
        this.placement.end(step.thread);
    }
    return true;
  }

  /** The paper's Stall_index, as the thread of that row. */
  nackerOf(thread: Thread): Thread {
    return this.processors[thread]?.stall?.row.thread ?? NOBODY;
  }

  admit(thread: Thread): void {
    const processor = this.processorOf(thread);
    this.endStall(processor);
    processor.isAdmitted = true;
  }

  private access(step: Step): boolean {
    if (!this.request(step, isWrite(step.kind))) return false;
    this.counts.accesses++;
    const row = this.table.rowOf(step.thread);
    if (row === undefined) return true;
    this.counts.protectedAccesses++;
    const line = step.address >> this.caches.lineShift;
    if (this.judge.isOutdated(step)) row.insert(line);
    else row.use(line, step, this.processorOf(step.thread).lastWasOnBus);
    return true;
  }

  /** A hand-made lock has just made its own atomic access. */
  private lock(step: Step): boolean {
    const { thread } = step;
    const { counts, table } = this;
    if (!isAtomic(kindOf(step.origin)) && !this.request(step, true)) return false;
    const processor = this.processorOf(thread);
    if (!processor.lastWasOnBus) counts.syncHits++;
    counts.deepest = Math.max(counts.deepest, ++processor.nestingLevel);
    if (processor.nestingLevel === 1) {
      counts.sections++;
      if (table.allocate(thread, this.placement.run(thread), step.origin) === undefined) counts.unprotected++;
    }
    table.rowOf(thread)?.use(step.address >> this.caches.lineShift, step, true);
    return true;
  }

  /** A hand-made lock makes its own atomic access next. */
  private unlock(step: Step): boolean {
    const { thread, address } = step;
    const isOnBus = this.needsBus(this.placement.run(thread), address >> this.caches.lineShift, true);
    if (!isAtomic(kindOf(step.origin)) && !this.request(step, true)) return false;
    if (!isOnBus) this.counts.syncHits++;
    if (--this.processorOf(thread).nestingLevel <= 0) this.leaveSection(thread);
    return true;
  }

  private leaveSection(thread: Thread): void {
    const { counts } = this;
    const row = this.table.rowOf(thread);
    this.processorOf(thread).nestingLevel = 0;
    if (row === undefined) return;
    if (this.stalled.size > 0) for (const processor of this.stalled) if (processor.stall!.row === row) this.endStall(processor);
    counts.lines += row.lines;
    counts.mostLines = Math.max(counts.mostLines, row.lines);
    this.table.deallocate(row);
  }

  private request(step: Step, writes: boolean): boolean {
    const { caches } = this;
    const processor = this.processorOf(step.thread);
    const core = this.placement.run(step.thread);
    const line = step.address >> caches.lineShift;
    const row = this.table.open.length === 0 ? undefined : this.rowThatNacks(step.thread, core, line, writes);
    if (row !== undefined && !processor.isAdmitted) {
      this.beginStall(processor, step, row);
      return false;
    }
    const { cycles, misses } = caches;
    caches.access(core, step.address, writes);
    processor.cycles += caches.cycles - cycles;
    processor.lastWasOnBus = caches.misses > misses;
    processor.isAdmitted = false;
    return true;
  }

  private needsBus(core: Core, line: number, writes: boolean): boolean {
    const state = this.caches.hierarchy.stateOf(core, line, DATA);
    return state === Coherence.Invalid || (writes && state === Coherence.Shared);
  }

  private rowThatNacks(thread: Thread, core: Core, line: number, writes: boolean): Row | undefined {
    const isOnBus = this.needsBus(core, line, writes);
    let nacking: Row | undefined;
    for (const row of this.table.open) {
      if (row.thread === thread || !(isOnBus || row.core === core)) continue;
      // Nack₂: a write-back or an invalidation shows that the section may have used the line unseen.
      if (this.placement.threadOn(row.core) === row.thread && this.givesUp(row.core, line, writes)) row.insert(line);
      if (nacking === undefined && row.signature.test(line)) nacking = row;
    }
    return nacking;
  }

  private givesUp(core: Core, line: number, isForWrite: boolean): boolean {
    const state = this.caches.hierarchy.stateOf(core, line, DATA);
    return state !== Coherence.Invalid && (isForWrite || state !== Coherence.Shared);
  }

  private displaced(core: Core, line: number): void {
    const thread = this.placement.threadOn(core);
    const row = thread === NOBODY ? undefined : this.table.rowOf(thread);
    if (row === undefined) return;
    this.counts.displacements++;
    row.insert(line);
  }

  private beginStall(processor: Processor, step: Step, row: Row): void {
    const lasting = step.copyWith(step.clock.slice());
    processor.stall = { step: lasting, row, cause: this.judgeAgainstAll(step, row), since: this.processorOf(row.thread).cycles };
    this.stalled.add(processor);
  }

  /** The section may have come to the same bytes while the access was being retried. */
  private endStall(processor: Processor): void {
    const { step, row, cause, since } = processor.stall!;
    const last = cause === Cause.Race ? cause : Math.min(cause, this.judge.judge(step, row, true));
    this.nacks[last]++;
    if (last !== Cause.LockContention) this.counts.stallCycles += this.processorOf(row.thread).cycles - since;
    processor.stall = undefined;
    this.stalled.delete(processor);
  }

  /** Several sections may have read the bytes, and any of them may end while the first is waited for. */
  private judgeAgainstAll(step: Step, nacking: Row): Cause {
    for (const row of this.table.open) if (row !== nacking && row.thread !== step.thread) this.judge.judge(step, row, true);
    return this.judge.judge(step, nacking, true);
  }

  private processorOf(thread: Thread): Processor {
    return (this.processors[thread] ??= new Processor());
  }
}
