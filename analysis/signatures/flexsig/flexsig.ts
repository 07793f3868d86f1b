// FlexSig (Orosa, "New Hardware Support for Transactional Memory and Parallel Debugging in Multicore Processors", chapters
// 5 and 6): all transactions draw on one module of single-hash filters. A signature shrinks as others open, and never grows.
//
// Departures, beside those of the two policies:
// - Overflow (§5.1.5) is an error, with no software handler, and filters never fail.
// - The thesis tunes priorities and grouping to each program. The defaults are the priorities of Table 6.1, ungrouped.
import { MachineError } from "../../../runtime/backends/machine/parameters.js";
import { BloomFilter } from "../bloom-filter.js";
import { h3Hashes } from "../h3.js";
import type { Hash } from "../hash.js";
import { indexBitsOf, SEED } from "../parameters.js";
import type { SignatureDefinition } from "../signature.js";
import { AsymmetricModule, type Priorities } from "./asymmetric.js";
import { SymmetricModule } from "./symmetric.js";

type FlexSigConfig = Priorities & {
  allocation: "symmetric" | "asymmetric";
  moduleBits: number;
  filters: number;
  grouping: number;
  seed: number;
};

const PUBLISHED_FILTERS = { symmetric: 64, asymmetric: 128 };

/** The hardware holds a priority in three bits. */
const PRIORITY = { min: 1, max: 7 };

/** A group (§5.1.4) is allocated as one filter. A line uses only the member that its lowest bits choose. */
function groupOf(members: readonly Hash[], filterBits: number): BloomFilter {
  const chooseAndHash: Hash = (line) => {
    const member = line & (members.length - 1);
    return member * filterBits + members[member](line);
  };
  return BloomFilter.regular([members.length === 1 ? members[0] : chooseAndHash], members.length * filterBits);
}

function buildFilters(config: FlexSigConfig): BloomFilter[] {
  const { allocation, moduleBits, grouping, seed } = config;
  const filters = config.filters || PUBLISHED_FILTERS[allocation];
  if (!Number.isInteger(Math.log2(grouping)) || filters % grouping !== 0) {
    throw new MachineError(`machine parameter grouping must be a power of two that divides filters (${filters}), not ${grouping}`);
  }
  const filterBits = moduleBits / filters;
  const hashes = h3Hashes(filters, indexBitsOf(filterBits, `moduleBits ÷ ${filters} filters`), seed);
  return Array.from({ length: filters / grouping }, (_, i) => groupOf(hashes.slice(i * grouping, (i + 1) * grouping), filterBits));
}

export const flexsig: SignatureDefinition<FlexSigConfig> = {
  name: "flexsig",
  summary: "Small Bloom filters shared out among the running transactions",
  parameters: [
    { name: "allocation", default: "symmetric", choices: ["symmetric", "asymmetric"], meaning: "Equal shares, or shares by priority" },
    { name: "moduleBits", default: 8192, min: 8, max: 2 ** 24, meaning: "Bits for all transactions together" },
    { name: "filters", default: 0, min: 0, max: 1024, meaning: "Filters in the module; 0 is 64 if symmetric and 128 if asymmetric" },
    { name: "grouping", default: 1, min: 1, max: 16, meaning: "Filters that act as one larger filter" },
    { name: "readPriority", default: 2, ...PRIORITY, meaning: "Weight of a read set, if asymmetric" },
    { name: "writePriority", default: 1, ...PRIORITY, meaning: "Weight of a write set, if asymmetric" },
    { name: "highPriority", default: 2, ...PRIORITY, meaning: "Weight of a transaction of high priority, if asymmetric" },
    { name: "lowPriority", default: 1, ...PRIORITY, meaning: "Weight of any other transaction, if asymmetric" },
    SEED,
  ],
  create(config) {
    const { allocation, highPriority, lowPriority } = config;
    const filters = buildFilters(config);
    if (allocation === "symmetric") return new SymmetricModule(filters);
    if (filters.length < 2) {
      throw new MachineError("asymmetric FlexSig needs a filter for reads and one for writes: raise filters or lower grouping");
    }
    if (highPriority < lowPriority) {
      throw new MachineError(`machine parameter highPriority must be at least lowPriority (${lowPriority}), not ${highPriority}`);
    }
    return new AsymmetricModule(filters, config);
  },
};
