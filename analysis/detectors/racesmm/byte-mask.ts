// Which bytes of a location an access touched (§3.4.1).
import type { Access, Address } from "../../execution/listener.js";

/** Bit 0 is the location's first byte. */
export type ByteMask = number;

export const WORD_SHIFT = 2;

/** The bytes of the access among the `1 << shift` of a location that it overlaps. */
export function bytesOf({ address, size }: Access, tag: number, shift: number): ByteMask {
  const start = address - (tag << shift);
  return (1 << Math.min(start + size, 1 << shift)) - (1 << Math.max(start, 0));
}

/** Visits each stretch of adjacent bytes. */
export function forEachRun(location: Address, bytes: ByteMask, visit: (address: Address, size: number) => void): void {
  for (let rest = bytes; rest !== 0;) {
    const run = rest & ~(rest + (rest & -rest));
    const start = 31 - Math.clz32(run & -run);
    visit(location + start, 32 - Math.clz32(run) - start);
    rest ^= run;
  }
}
