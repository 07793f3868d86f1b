// What every filter asks of a hash function, and the simplest family: bit selection.

/** Keys are line numbers or addresses below 2^31. */
export const KEY_BITS = 31;

/** Maps a key to the index of a bit. */
export type Hash = (key: number) => number;

/** `count` hashes that each take the next `indexBits` bits of the key, from `lowestBit` upwards. */
export function bitSelectionHashes(count: number, indexBits: number, lowestBit: number): Hash[] {
  const mask = 2 ** indexBits - 1;
  return Array.from({ length: count }, (_, i) => {
    const shift = lowestBit + i * indexBits;
    return (key) => (key >>> shift) & mask;
  });
}
