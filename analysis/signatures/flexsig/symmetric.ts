// Symmetric allocation (Orosa's thesis, §5.1.1), with one set for a transaction's reads and writes (§5.3.1).
//
// Departures:
// - The thesis does not say who gives up filters. The article by Orosa, Bruguera and Antelo (§3) says each in turn. Here
//   the turn passes over any signature that has no more than the newcomer's share.
import type { BloomFilter } from "../bloom-filter.js";
import { SetPair } from "../set-pair.js";
import { FlexSigModule, type FlexSignature } from "./module.js";
import { ShrinkingSet } from "./shrinking-set.js";

export class SymmetricModule extends FlexSigModule {
  constructor(filters: BloomFilter[]) {
    super(filters, 1);
  }

  protected allocate(): FlexSignature {
    const share = Math.floor(this.filterCount / (this.live.size + 1));
    // While fewer than a share are free, the others hold more than a share on average, so one of them can give.
    this.steal(share, Array.from(this.live.keys(), ({ reads }) => reads), share);
    const lines = new ShrinkingSet(this.free.splice(0));
    return new SetPair(lines, lines, "shared");
  }
}
