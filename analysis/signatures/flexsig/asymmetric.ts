// Asymmetric allocation (Orosa's thesis, §6.1). The outer priorities divide the filters among transactions, and the inner
// ones divide a transaction's between its read set and its write set.
//
// Departures:
// - A newcomer's sets divide all the free filters, as in Table 6.1. The prose divides only its cap, and gives the rest to
//   the set of low priority. The article by Orosa, Bruguera and Antelo rounds the caps in yet another way.
// - Equal inner priorities follow equations 6.4 and 6.5, with reads as the favoured set. Equation 6.7 drops an odd filter.
// - The article forbids priorities that could leave a set no filter. Here every set keeps one, and a newcomer that
//   then finds fewer than two takes them from the others in turn.
// - All transactions have the same inner priorities; §6.3.3 also varies them.
// - The arithmetic is exact, where the hardware may be off by one (§6.2.4).
import type { BloomFilter } from "../bloom-filter.js";
import { SetPair } from "../set-pair.js";
import type { Priority } from "../signature.js";
import { FlexSigModule, type FlexSignature } from "./module.js";
import { ShrinkingSet } from "./shrinking-set.js";

export type Priorities = { highPriority: number; lowPriority: number; readPriority: number; writePriority: number };

const SETS = 2;

export class AsymmetricModule extends FlexSigModule {
  constructor(
    filters: BloomFilter[],
    private readonly priorities: Priorities,
  ) {
    super(filters, SETS);
  }

  protected allocate(priority: Priority): FlexSignature {
    const caps = this.#capsFor([...this.live.values(), priority]);
    for (const [{ reads, writes }, held] of this.live) {
      const cap = Math.max(caps[held], SETS);
      const readCap = this.#readShareOf(cap);
      reads.shrinkTo(readCap, this.free);
      writes.shrinkTo(cap - readCap, this.free);
    }
    this.steal(SETS, [...this.live.keys()].flatMap(({ reads, writes }) => [reads, writes]), 1);
    const forReads = this.free.splice(0, this.#readShareOf(this.free.length));
    return new SetPair(new ShrinkingSet(forReads), new ShrinkingSet(this.free.splice(0)));
  }

  /** Equations 6.2 and 6.3, with the ratio's denominator multiplied out so that nothing is rounded early. */
  #capsFor(transactions: readonly Priority[]): Record<Priority, number> {
    const { highPriority, lowPriority } = this.priorities;
    const weight = transactions.reduce((sum, each) => sum + (each === "high" ? highPriority : lowPriority), 0);
    const low = Math.floor((this.filterCount * lowPriority) / weight);
    return { low, high: Math.floor((low * highPriority) / lowPriority) };
  }

  /** Equations 6.4 and 6.5. Of two or more filters, each set gets at least one. */
  #readShareOf(filters: number): number {
    const { readPriority, writePriority } = this.priorities;
    const favoured = Math.floor((filters * Math.max(readPriority, writePriority)) / (readPriority + writePriority));
    return readPriority >= writePriority ? favoured : filters - favoured;
  }
}
