// Bloom signatures (Quislant, "Optimizing Signatures in Hardware Transactional Memory Systems", 2012, §2.3): a filter for
// reads and another for writes, under the same H3 hashes.
//
// Departures: only those of h3.ts.
import type { Parameter } from "../../runtime/backends/machine/parameters.js";
import { BloomFilter } from "./bloom-filter.js";
import { h3Hashes } from "./h3.js";
import { BITS, HASHES, indexBitsOf, SEED } from "./parameters.js";
import { privatePool, SetPair } from "./set-pair.js";
import type { SignatureDefinition, SignaturePool } from "./signature.js";

export type BloomConfig = { bits: number; hashes: number; layout: "parallel" | "regular"; seed: number };

export const LAYOUT: Parameter<"layout"> = {
  name: "layout",
  default: "parallel",
  choices: ["parallel", "regular"],
  meaning: "An array for each hash, or one for all",
};

/** Hash `i` ignores a line's lowest `ignoredBits[i]`, if that is given. */
export function bloomPool({ bits, hashes, layout, seed }: BloomConfig, ignoredBits?: readonly number[]): SignaturePool {
  const [arrayBits, origin] = layout === "parallel" ? [bits / hashes, `bits ÷ ${hashes} hashes`] : [bits, "bits"];
  const functions = h3Hashes(hashes, indexBitsOf(arrayBits, origin), seed, ignoredBits);
  const filter = (): BloomFilter => BloomFilter[layout](functions, arrayBits);
  return privatePool(() => new SetPair(filter(), filter()));
}

export const bloom: SignatureDefinition<BloomConfig> = {
  name: "bloom",
  summary: "A Bloom filter for reads and another for writes",
  parameters: [BITS, HASHES, LAYOUT, SEED],
  create: bloomPool,
};
