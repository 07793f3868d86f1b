// The SigTable of Figure 3: a row for each outermost critical section in progress.
import type { Core } from "../../../runtime/backends/machine/hierarchy.js";
import type { Thread } from "../../execution/listener.js";
import type { Origin } from "../../execution/origin.js";
import { BloomFilter } from "../../signatures/bloom-filter.js";
import { h3Hashes } from "../../signatures/h3.js";
import { indexBitsOf } from "../../signatures/parameters.js";
import { Footprint } from "./footprint.js";
import type { PacmanConfig } from "./parameters.js";
import type { Step } from "./step.js";

export class Row {
  thread: Thread = 0;
  core: Core = 0;
  lockedAt: Origin = 0.5;
  /** The distinct lines in the signature. */
  lines = 0;
  /** Lines that the section has used only in its cache. */
  private readonly unseen: number[] = [];

  constructor(readonly signature: BloomFilter, readonly footprint: Footprint) {}

  insert(line: number): void {
    const record = this.footprint.recordOf(line);
    if (record.isInSignature) return;
    record.isInSignature = true;
    this.signature.insert(line);
    this.lines++;
  }

  /** The section's own access or lock. */
  use(line: number, step: Step, isOnBus: boolean): void {
    const record = this.footprint.recordOf(line);
    if (isOnBus) this.insert(line);
    else if (!record.isInSignature && record.uses.length === 0) this.unseen.push(line);
    this.footprint.add(record, step);
  }

  /** Its thread leaves the core, whose cache can then no longer speak for it (§5.2). */
  preempt(): void {
    while (this.unseen.length > 0) this.insert(this.unseen.pop()!);
  }

  clear(): void {
    this.signature.clear();
    this.footprint.clear();
    this.lines = this.unseen.length = 0;
  }
}

export class SigTable {
  readonly open: Row[] = [];
  private readonly free: Row[];
  private readonly byThread: (Row | undefined)[] = [];

  /** Throws `MachineError`. */
  constructor({ rows, signatureBits, hashes, seed, lineBytes }: PacmanConfig) {
    const filterBits = signatureBits / hashes;
    const functions = h3Hashes(hashes, indexBitsOf(filterBits, `signatureBits ÷ ${hashes} hashes`), seed);
    this.free = Array.from({ length: rows }, () => new Row(BloomFilter.parallel(functions, filterBits), new Footprint(Math.log2(lineBytes))));
  }

  rowOf(thread: Thread): Row | undefined {
    return this.byThread[thread];
  }

  /** Nothing if the table is full. */
  allocate(thread: Thread, core: Core, lockedAt: Origin): Row | undefined {
    const row = this.free.pop();
    if (row === undefined) return undefined;
    row.thread = thread;
    row.core = core;
    row.lockedAt = lockedAt;
    this.open.push(row);
    return (this.byThread[thread] = row);
  }

  deallocate(row: Row): void {
    this.open[this.open.indexOf(row)] = this.open[this.open.length - 1];
    this.open.pop();
    this.byThread[row.thread] = undefined;
    row.clear();
    this.free.push(row);
  }
}
