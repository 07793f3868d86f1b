// A Bloom filter over given hashes, regular or parallel, as in Quislant's thesis, §2.3.
import type { Hash } from "./hash.js";

export class BloomFilter {
  readonly bits: number;
  readonly #hashes: readonly Hash[];
  /** How far apart the hashes' parts start: zero if they all index one array. */
  readonly #stride: number;
  readonly #words: Int32Array;

  private constructor(hashes: readonly Hash[], bits: number, stride: number, words: Int32Array = new Int32Array(Math.ceil(bits / 32))) {
    this.bits = bits;
    this.#hashes = hashes;
    this.#stride = stride;
    this.#words = words;
  }

  /** Every hash indexes the same array of `bits`. */
  static regular(hashes: readonly Hash[], bits: number): BloomFilter {
    return new BloomFilter(hashes, bits, 0);
  }

  /** Each hash indexes its own part of `partBits`. */
  static parallel(hashes: readonly Hash[], partBits: number): BloomFilter {
    return new BloomFilter(hashes, hashes.length * partBits, partBits);
  }

  /** The same bits, indexed by as many other hashes. */
  through(hashes: readonly Hash[]): BloomFilter {
    return new BloomFilter(hashes, this.bits, this.#stride, this.#words);
  }

  /** Adds a key, and says whether the filter already reported it. */
  insert(key: number): boolean {
    let reported = true;
    for (let i = 0; i < this.#hashes.length; i++) {
      const index = i * this.#stride + this.#hashes[i](key);
      if (!this.#isSet(index)) reported = false;
      this.#words[index >>> 5] |= 1 << index;
    }
    return reported;
  }

  /** True for every key inserted since the last `clear`, and for some others. */
  test(key: number): boolean {
    for (let i = 0; i < this.#hashes.length; i++) {
      if (!this.#isSet(i * this.#stride + this.#hashes[i](key))) return false;
    }
    return true;
  }

  clear(): void {
    this.#words.fill(0);
  }

  #isSet(index: number): boolean {
    return (this.#words[index >>> 5] & (1 << index)) !== 0;
  }
}
