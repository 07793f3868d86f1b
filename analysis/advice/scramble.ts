/** A number in [0, 1) that looks random and depends only on the arguments, so that a sample is the same in every schedule. */
export function scramble(a: number, b = 0): number {
  let bits = Math.imul(a, 0x9e3779b1) ^ Math.imul(b + 1, 0x7feb352d);
  for (const factor of [0x85ebca6b, 0xc2b2ae35]) bits = Math.imul(bits ^ (bits >>> 15), factor);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}
