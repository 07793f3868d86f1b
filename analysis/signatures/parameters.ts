// The parameters that the hashed designs have in common.
import { MachineError, type Parameter } from "../../runtime/backends/machine/parameters.js";

/** Quislant's thesis sweeps 64 to 8192. This is the size that its §4.2 equates with the default interval filter. */
export const BITS: Parameter<"bits"> = { name: "bits", default: 2048, min: 8, max: 2 ** 20, meaning: "Bits for each of the two sets" };

export const HASHES: Parameter<"hashes"> = { name: "hashes", default: 4, min: 1, max: 8, meaning: "Hash functions for each set" };

export const SEED: Parameter<"seed"> = { name: "seed", default: 1, min: 0, max: 2 ** 31 - 1, meaning: "Chooses the H3 matrices" };

/** The width of an index into an array of `arrayBits`. `origin` tells the user how the parameters gave that size. */
export function indexBitsOf(arrayBits: number, origin: string): number {
  const indexBits = Math.log2(arrayBits);
  if (Number.isInteger(indexBits) && indexBits > 0) return indexBits;
  throw new MachineError(`a hash indexes an array of ${origin}, which must be a power of two and at least 2, not ${arrayBits}`);
}
