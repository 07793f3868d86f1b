// What both allocation policies share: the filters that nobody holds, and the sets that hold the others.
import { MachineError } from "../../../runtime/backends/machine/parameters.js";
import type { BloomFilter } from "../bloom-filter.js";
import type { SetPair } from "../set-pair.js";
import type { Priority, SignaturePool } from "../signature.js";
import type { ShrinkingSet } from "./shrinking-set.js";

export type FlexSignature = SetPair<ShrinkingSet>;

export abstract class FlexSigModule implements SignaturePool<FlexSignature> {
  readonly capacity: number;
  protected readonly filterCount: number;
  protected readonly live = new Map<FlexSignature, Priority>();
  #turn = 0;

  constructor(
    protected readonly free: BloomFilter[],
    setsPerSignature: number,
  ) {
    this.filterCount = free.length;
    this.capacity = Math.floor(free.length / setsPerSignature);
  }

  open(priority: Priority = "low"): FlexSignature {
    if (this.live.size === this.capacity) {
      throw new MachineError(`FlexSig overflows: its filters serve at most ${this.capacity} transactions at once, so raise filters`);
    }
    const signature = this.allocate(priority);
    this.live.set(signature, priority);
    return signature;
  }

  close(signature: FlexSignature): void {
    this.live.delete(signature);
    signature.reads.shrinkTo(0, this.free);
    signature.writes.shrinkTo(0, this.free);
  }

  /** Makes room among the live signatures, and builds a new one from all the free filters. */
  protected abstract allocate(priority: Priority): FlexSignature;

  /** Takes one filter at a time, in turn, from those of `sets` that have more than `keep`, until `wanted` are free. */
  protected steal(wanted: number, sets: readonly ShrinkingSet[], keep: number): void {
    while (this.free.length < wanted) {
      this.#turn = (this.#turn + 1) % sets.length;
      const set = sets[this.#turn];
      if (set.filterCount > keep) set.shrinkTo(set.filterCount - 1, this.free);
    }
  }
}
