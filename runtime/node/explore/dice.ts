// Every choice is a hash of the seed and of what is being decided. No choice uses up another's number, so a run that
// strays for a moment still makes the same choices afterwards.

const { imul } = Math;

/** Adds a number to a 32-bit hash. */
export function mix(hash: number, value: number): number {
  let bits = imul(hash, 0x2c1b3c6d) + imul(value + 1, 0x9e3779b1);
  bits = imul(bits ^ (bits >>> 16), 0x7feb352d);
  bits = imul(bits ^ (bits >>> 15), 0x846ca68b);
  return (bits ^ (bits >>> 16)) >>> 0;
}

export function hashText(text: string): number {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = mix(hash, text.charCodeAt(i));
  return hash;
}

export const enum Question {
  Yields,
  Drops,
  IsLate,
  HowLate,
}

/** A number in [0, 1). */
export const roll = (key: number, visit: number, question: Question): number => mix(mix(key, visit), question) / 2 ** 32;
