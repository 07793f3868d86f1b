// Multiset signatures (Quislant, Gutierrez, Plata and Zapata, "Multiset Signatures for Transactional Memory", §3-5): reads
// and writes go into one parallel filter of twice the size. In the shared arrays both use one hash, so a line that is read
// and written sets one bit there. The other arrays tell the two apart.
//
// Departures:
// - The regular form of §3.1, which the paper sets aside for its area, is left out.
// - The paper defines locality for four arrays, three of them shared. Here it applies to any number, by position.
//
// The false-positive formula of §4, extended to shared hashes, takes the arrays to be equally full. Lines that are both
// read and written fill an unshared one faster: for 200 in 2048 bits, without locality, it gives 2.23% and 1.84% is measured.
import { MachineError } from "../../runtime/backends/machine/parameters.js";
import { BloomFilter } from "./bloom-filter.js";
import { h3Hashes } from "./h3.js";
import { BITS, HASHES, indexBitsOf, SEED } from "./parameters.js";
import { privatePool, SetPair } from "./set-pair.js";
import type { SignatureDefinition } from "./signature.js";

type MultisetConfig = { bits: number; hashes: number; shared: number; locality: "l2" | "l1" | "none"; seed: number };

/** How many low bits each array's hashes ignore. The unshared arrays come first. */
function ignoredBitsOf({ hashes, locality }: MultisetConfig): number[] {
  return Array.from({ length: hashes }, (_, array) => ({ none: 0, l1: hashes - 1 - array, l2: array })[locality]);
}

export const multiset: SignatureDefinition<MultisetConfig> = {
  name: "multiset",
  summary: "One Bloom filter of twice the size for reads and writes together",
  parameters: [
    BITS,
    HASHES,
    { name: "shared", default: 3, min: 0, max: 8, meaning: "Arrays in which reads and writes use the same hash" },
    { name: "locality", default: "l2", choices: ["l2", "l1", "none"], meaning: "Unshared hashes ignore fewest low bits (l2) or most (l1)" },
    SEED,
  ],
  create(config) {
    const { bits, hashes, shared, seed } = config;
    if (shared > hashes) throw new MachineError(`machine parameter shared must be at most hashes (${hashes}), not ${shared}`);
    const arrayBits = (2 * bits) / hashes;
    const ignoredBits = ignoredBitsOf(config);
    const functions = h3Hashes(2 * hashes, indexBitsOf(arrayBits, `2 × bits ÷ ${hashes} hashes`), seed, [...ignoredBits, ...ignoredBits]);
    const forReads = functions.slice(0, hashes);
    const forWrites = forReads.map((hash, array) => (array < hashes - shared ? functions[hashes + array] : hash));
    return privatePool(() => {
      const reads = BloomFilter.parallel(forReads, arrayBits);
      return new SetPair(reads, reads.through(forWrites), "shared");
    });
  },
};
