// Whether two spots are on one cache line depends on where their buffer starts, which a trace does not say.
import { type AddressSpace, LINE_BYTES } from "../execution/address-space.js";
import type { Spot } from "./footprint.js";

/** An allocator aligns a buffer to this, and so it may start at any of four places in a line. */
const ALIGNMENT = 16;

export const inOrder = (a: Spot, b: Spot): [Spot, Spot] => (a.address < b.address ? [a, b] : [b, a]);

/** Over the places where their buffer may start. */
export function chanceOfSharing(low: Spot, high: Spot): number {
  const [last, first] = [low.address + low.size - 1, high.address];
  let shared = 0;
  for (let shift = 0; shift < LINE_BYTES; shift += ALIGNMENT) if (Math.floor((last + shift) / LINE_BYTES) === Math.floor((first + shift) / LINE_BYTES)) shared++;
  return (shared * ALIGNMENT) / LINE_BYTES;
}

/** Those of `lines` that are `line` or lie next to it. Neighbours in the model's memory need not be so in the program's. */
export function linesNear(line: number, lines: ReadonlyMap<number, unknown>, space: AddressSpace): number[] {
  return [line - 1, line, line + 1].filter((other) => {
    if (other === line || !lines.has(other)) return lines.has(other);
    const [a, b] = [line, other].map((each) => space.placeOf(each * LINE_BYTES)!);
    return a.region === b.region && b.offset - a.offset === (other - line) * LINE_BYTES;
  });
}
