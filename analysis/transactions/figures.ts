// What a simulation reports. Every figure is modelled.
import type { Timeline } from "./timeline.js";

/** The figures of one lock or barrier. A section inside a transaction or a speculation counts for that, not for its own lock. */
export class Account {
  /** Summed over threads: blocked on it, stalled in its transactions, or stalled by them outside any. */
  waitCycles = 0;
  /** Summed over threads: work that was thrown away, undoing it, and backing off. */
  abortedCycles = 0;
  commits = 0;
  aborts = 0;
  /** Requests that had to wait for a transaction to end. */
  stalls = 0;
  /** Requests that met a line which another transaction really had, whether or not they wanted the same bytes. */
  trueConflicts = 0;
  /** Requests that only a signature objected to. */
  falseConflicts = 0;
  /** Times that a transaction lost one of its lines from a cache that had to keep them. */
  overflows = 0;
  /** Written lines that went into an undo log and a write signature. */
  logged = 0;
  /** Of the commits, those that had become irrevocable. */
  irrevocable = 0;
  /** Sections that the plan made transactions, but that took the real lock because they synchronize inside. */
  fallbacks = 0;
}

export interface Figures {
  /** When the last thread ended. */
  readonly cycles: number;
  /** By the workload's indexes. */
  readonly locks: readonly Account[];
  readonly barriers: readonly Account[];
  /** Waits that were skipped, because the new order had deadlocked against what the trace recorded. */
  readonly waivers: number;
  readonly timeline: Timeline;
}
