// What the engine runs: each thread's own steps, with nothing left of how the threads happened to interleave.
import type { Address } from "../../execution/listener.js";
import type { Origin } from "../../execution/origin.js";

export const enum Op {
  /** The operand of these two is an address. An access never leaves its 64-byte line, and its origin tells if it is atomic. */
  Read,
  Write,
  /** The operand of these two is an index of `locks`. Every `Lock` has its `Unlock` later in the same program. */
  Lock,
  Unlock,
  /** Arrives, and waits for the other parties. The operand is an index of `episodes`. */
  Barrier,
  /** An `Await` waits for the `Signal` with the same operand, which another thread makes. */
  Signal,
  Await,
}

/** The ops of one thread, in columns of equal length. */
export interface Program {
  readonly ops: Uint8Array;
  readonly operands: Int32Array;
  /** In bytes, for an access. */
  readonly sizes: Uint8Array;
  readonly origins: Float64Array;
}

export interface WorkloadLock {
  readonly address: Address;
  /** One for each site that takes it, in order of first use. */
  readonly sites: Origin[];
  sections: number;
}

/** The episodes whose parties wait at the same sites, whichever object they wait on. */
export interface WorkloadBarrier {
  readonly sites: Origin[];
  episodes: number;
}

export interface WorkloadEpisode {
  /** An index of `barriers`. */
  readonly barrier: number;
  readonly parties: number;
}

/** The steps that were kept, counted in the order of the trace: `from` up to but not including `to`, of `total`. */
export interface Window {
  readonly from: number;
  readonly to: number;
  readonly total: number;
}

export interface Workload {
  /** By `Thread`. */
  readonly programs: readonly Program[];
  readonly locks: readonly WorkloadLock[];
  readonly barriers: readonly WorkloadBarrier[];
  readonly episodes: readonly WorkloadEpisode[];
  /** Every operand of a `Signal` is below the first of these, and every address below the second. */
  readonly signals: number;
  readonly bytes: number;
  readonly window: Window;
}
