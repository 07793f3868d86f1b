// A Watch belongs before its condition, but is recorded after it. This has the writes that it would have met in between.
import { LINE_BYTES } from "../../execution/address-space.js";
import type { Access, Address, Operand } from "../../execution/listener.js";
import type { Origin } from "../../execution/origin.js";

const lineOf = (address: Address): number => (address / LINE_BYTES) | 0;

export class PastWrites {
  /** For each byte, the number and the origin of its latest write. */
  private readonly lines = new Map<number, Float64Array>();

  constructor(private readonly testedLines: ReadonlySet<number>) {}

  add({ address, size, number, origin }: Access): void {
    const line = lineOf(address);
    if (!this.testedLines.has(line)) return;
    let bytes = this.lines.get(line);
    if (bytes === undefined) this.lines.set(line, (bytes = new Float64Array(2 * LINE_BYTES)));
    for (let at = 2 * (address % LINE_BYTES), end = at + 2 * size; at < end; at += 2) {
      bytes[at] = number;
      bytes[at + 1] = origin;
    }
  }

  /** The latest write to an operand, if that came after its first read. */
  since({ address, size, firstRead }: Operand): { number: number; origin: Origin } | undefined {
    const bytes = this.lines.get(lineOf(address));
    if (bytes === undefined) return undefined;
    let latest = 2 * (address % LINE_BYTES);
    for (let at = latest, end = at + 2 * size; at < end; at += 2) if (bytes[at] > bytes[latest]) latest = at;
    return bytes[latest] > Math.max(firstRead, 0) ? { number: bytes[latest], origin: bytes[latest + 1] } : undefined;
  }

  clear(address: Address, size: number): void {
    for (let line = lineOf(address); line <= lineOf(address + size - 1); line++) {
      const start = address - line * LINE_BYTES;
      this.lines.get(line)?.fill(0, 2 * Math.max(start, 0), 2 * (start + size));
    }
  }
}
