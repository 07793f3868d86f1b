// H3 hashes, as in Quislant's thesis, §2.3: each bit of the key has a row of a binary matrix, and the rows of its one-bits
// are XORed.
//
// Departures:
// - The thesis does not publish its matrices. These come from a seed, and have full rank so that every index is used.
// - Keys have 31 bits, not 26.
import { mix } from "../../runtime/node/explore/dice.js";
import { type Hash, KEY_BITS } from "./hash.js";

/** The hash of a matrix, given with the row of the key's lowest bit first. It looks up one byte of the key at a time. */
export function h3FromRows(rows: readonly number[]): Hash {
  const table = new Int32Array(4 * 256);
  for (let byte = 0; byte < 4; byte++) {
    for (let value = 1; value < 256; value++) {
      const topBit = 31 - Math.clz32(value);
      table[byte * 256 + value] = table[byte * 256 + (value ^ (1 << topBit))] ^ (rows[byte * 8 + topBit] ?? 0);
    }
  }
  return (key) => table[key & 255] ^ table[256 + ((key >>> 8) & 255)] ^ table[512 + ((key >>> 16) & 255)] ^ table[768 + (key >>> 24)];
}

function rankOf(rows: readonly number[]): number {
  const basis: number[] = [];
  for (const row of rows) {
    const rest = basis.reduce((left, vector) => Math.min(left, left ^ vector), row);
    if (rest !== 0) basis.push(rest);
  }
  return basis.length;
}

/** A hash onto `indexBits` bits that does not look at the key's lowest `ignoredBits`. */
export function h3Hash(indexBits: number, seed: number, ignoredBits = 0): Hash {
  if (!Number.isInteger(indexBits) || indexBits < 0 || indexBits + ignoredBits > KEY_BITS) {
    throw new RangeError(`no H3 hash maps ${KEY_BITS - ignoredBits} bits onto ${indexBits}`);
  }
  for (let attempt = 0; ; attempt++) {
    const rows = Array.from({ length: KEY_BITS }, (_, bit) => (bit < ignoredBits ? 0 : mix(mix(seed, attempt), bit) % 2 ** indexBits));
    if (rankOf(rows) === indexBits) return h3FromRows(rows);
  }
}

/** `count` unrelated hashes. Hash `i` ignores the key's lowest `ignoredBits[i]`, if that is given. */
export function h3Hashes(count: number, indexBits: number, seed: number, ignoredBits: readonly number[] = []): Hash[] {
  return Array.from({ length: count }, (_, i) => h3Hash(indexBits, mix(seed, i), ignoredBits[i]));
}
