// Parallel Bloom filters so small that each is one integer: the BFVectors of HARD (Zhou et al., HPCA 2007, §3.2).
import type { Hash } from "./hash.js";

/** Part `i` starts at bit `i × partBits`. It is an unsigned 32-bit integer, and the empty set is 0. */
export type BloomVector = number;

/** The operations on vectors of one shape. */
export class BloomVectors {
  readonly bits: number;
  /** The set of all keys. */
  readonly full: BloomVector;
  readonly #hashes: readonly Hash[];
  readonly #partBits: number;
  readonly #partMask: number;

  constructor(hashes: readonly Hash[], partBits: number) {
    this.bits = hashes.length * partBits;
    if (this.bits > 32) throw new RangeError(`a Bloom vector has at most 32 bits, not ${this.bits}`);
    this.full = 2 ** this.bits - 1;
    this.#hashes = hashes;
    this.#partBits = partBits;
    this.#partMask = 2 ** partBits - 1;
  }

  /** The set of one key: one bit in each part. */
  of(key: number): BloomVector {
    let vector = 0;
    for (let i = 0; i < this.#hashes.length; i++) vector |= 1 << (i * this.#partBits + this.#hashes[i](key));
    return vector >>> 0;
  }

  intersect(a: BloomVector, b: BloomVector): BloomVector {
    return (a & b) >>> 0;
  }

  /** Whether some part has no bit set, so that the set is certainly empty. */
  isEmpty(vector: BloomVector): boolean {
    for (let start = 0; start < this.bits; start += this.#partBits) {
      if (((vector >>> start) & this.#partMask) === 0) return true;
    }
    return false;
  }
}
