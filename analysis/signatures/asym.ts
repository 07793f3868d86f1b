// Reconfigurable asymmetric signatures (Quislant's thesis, §6.1.4, §6.3.3): 2k equal arrays, each with its own hash, which
// a mask divides between reads and writes.
//
// Departures:
// - The mask is fixed for a run, as in the thesis's experiments. Its hardware can reload it, but has no policy for that.
// - There are 2k hashes, as §6.1.4 has it. The gate count of §6.1.5 assumes one fewer.
import { MachineError } from "../../runtime/backends/machine/parameters.js";
import { BloomFilter } from "./bloom-filter.js";
import { h3Hashes } from "./h3.js";
import { BITS, HASHES, indexBitsOf, SEED } from "./parameters.js";
import { privatePool, SetPair } from "./set-pair.js";
import type { SignatureDefinition } from "./signature.js";

type AsymConfig = { bits: number; hashes: number; readArrays: number; ratioPercent: number; seed: number };

/** A one for each array that holds reads. The first array has the top bit. */
export const maskOf = (arrays: number, readArrays: number): number => 2 ** arrays - 2 ** (arrays - readArrays);

/** The heuristic of §6.3.3: the division nearest to the ratio of the mean sizes of read and write sets. */
export function readArraysFor(arrays: number, ratio: number): number {
  const error = (readArrays: number): number => Math.abs(readArrays / (arrays - readArrays) - ratio);
  return Array.from({ length: arrays - 1 }, (_, i) => i + 1).reduce((best, each) => (error(each) < error(best) ? each : best));
}

export const asym: SignatureDefinition<AsymConfig> = {
  name: "asym",
  summary: "Parallel Bloom filters with the arrays divided unevenly between reads and writes",
  parameters: [
    { ...BITS, meaning: "Half the bits of a signature" },
    { ...HASHES, meaning: "Half the arrays of a signature" },
    { name: "readArrays", default: 5, min: 1, max: 15, meaning: "Arrays that hold reads" },
    { name: "ratioPercent", default: 0, min: 0, max: 1e6, meaning: "Unless 0, chooses readArrays: mean lines read for each 100 written" },
    SEED,
  ],
  create(config) {
    const { bits, hashes, ratioPercent, seed } = config;
    const arrays = 2 * hashes;
    const readArrays = ratioPercent === 0 ? config.readArrays : readArraysFor(arrays, ratioPercent / 100);
    if (readArrays >= arrays) {
      throw new MachineError(`machine parameter readArrays must leave one of the ${arrays} arrays for writes, not be ${readArrays}`);
    }
    const arrayBits = bits / hashes;
    const functions = h3Hashes(arrays, indexBitsOf(arrayBits, `bits ÷ ${hashes} hashes`), seed);
    const mask = maskOf(arrays, readArrays);
    const [forWrites, forReads] = [0, 1].map((bit) => functions.filter((_, array) => ((mask >> (arrays - 1 - array)) & 1) === bit));
    return privatePool(() => new SetPair(BloomFilter.parallel(forReads, arrayBits), BloomFilter.parallel(forWrites, arrayBits)));
  },
};
