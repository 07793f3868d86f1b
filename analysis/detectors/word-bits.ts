// A read bit and a write bit for each word of a line, as `cord` and `reenact` keep them. Who touched each byte is kept
// beside them. That decides no detection, and serves to name the earlier access and to tell a race from a shared word.
import { LINE_BYTES } from "../execution/address-space.js";
import type { Access, Address } from "../execution/listener.js";
import type { Origin } from "../execution/origin.js";
import type { Findings } from "./model.js";

export const WORD_BYTES = 4;

/** A bit for each word of a line. */
export type Words = number;

const NONE: Origin = -1;
const offsetOf = (address: Address): number => address & (LINE_BYTES - 1);
const wordAt = (offset: number): Words => 1 << (offset >> 2);

export const wordsOf = (address: Address, size: number): Words => 2 * wordAt(offsetOf(address) + size - 1) - wordAt(offsetOf(address));

/** Two accesses to one word, of which one writes. */
export interface Clash {
  address: Address;
  size: number;
  earlier: Origin;
  later: Origin;
  sharesBytes: boolean;
}

export class WordBits {
  reads: Words = 0;
  writes: Words = 0;
  /** Each is stale in a word whose bit is clear. */
  private readonly readers = new Float64Array(LINE_BYTES);
  private readonly writers = new Float64Array(LINE_BYTES);

  reset(): void {
    this.reads = this.writes = 0;
  }

  conflicting(words: Words, writes: boolean): Words {
    return words & (writes ? this.reads | this.writes : this.writes);
  }

  /** Sets bits, and names nobody for them. */
  mark(words: Words, writes: boolean): void {
    const origins = writes ? this.writers : this.readers;
    for (let fresh = words & ~(writes ? this.writes : this.reads); fresh !== 0; fresh &= fresh - 1) {
      const start = WORD_BYTES * (31 - Math.clz32(fresh & -fresh));
      for (let offset = start; offset < start + WORD_BYTES; offset++) origins[offset] = NONE;
    }
    if (writes) this.writes |= words;
    else this.reads |= words;
  }

  record({ address, size, writes, origin }: Access): void {
    this.mark(wordsOf(address, size), writes);
    const origins = writes ? this.writers : this.readers;
    for (let offset = offsetOf(address), end = offset + size; offset < end; offset++) origins[offset] = origin;
  }

  /** The bits stay, as they would in hardware, but these bytes clash with nothing any more. */
  disown(address: Address, size: number): void {
    const start = offsetOf(address);
    this.readers.fill(NONE, start, start + size);
    this.writers.fill(NONE, start, start + size);
  }

  owns(address: Address): boolean {
    return this.rivalAt(offsetOf(address), true) !== NONE;
  }

  /** Those on the access's own bytes, or failing that, one on another byte of its words. */
  clashesWith({ address, size, writes, origin: later }: Access): Clash[] {
    const clashes: Clash[] = [];
    for (let at = address, previous = NONE; at < address + size; at++) {
      const earlier = this.rivalAt(offsetOf(at), writes);
      if (earlier !== NONE && earlier === previous) clashes[clashes.length - 1].size++;
      else if (earlier !== NONE) clashes.push({ address: at, size: 1, earlier, later, sharesBytes: true });
      previous = earlier;
    }
    for (let at = address & -WORD_BYTES; clashes.length === 0 && at <= ((address + size - 1) | (WORD_BYTES - 1)); at++) {
      const earlier = this.rivalAt(offsetOf(at), writes);
      if (earlier !== NONE) clashes.push({ address, size, earlier, later, sharesBytes: false });
    }
    return clashes;
  }

  private rivalAt(offset: number, writes: boolean): Origin {
    if ((this.writes & wordAt(offset)) !== 0 && this.writers[offset] !== NONE) return this.writers[offset];
    return writes && (this.reads & wordAt(offset)) !== 0 ? this.readers[offset] : NONE;
  }
}

/** Visits each part of a range that lies within one line. */
export function forEachLine(address: Address, size: number, lineBytes: number, visit: (address: Address, size: number) => void): void {
  for (let at = address, end = address + size, length: number; at < end; at += length) {
    visit(at, (length = Math.min(end - at, lineBytes - (at & (lineBytes - 1)))));
  }
}

/** The two accesses must be unordered. */
export function reportClash(findings: Findings, { address, size, earlier, later, sharesBytes }: Clash, notes: () => string[]): void {
  if (sharesBytes) return findings.race(address, size, earlier, later, notes);
  findings.tell(address, size, earlier, later, (element) => ({
    kind: "conflict",
    summary: `${element} shares a ${WORD_BYTES}-byte word with an unordered access`,
    steps: [{ origin: earlier }, { origin: later }],
    notes: ["The two touch different bytes, so they are no data race. This design cannot tell the bytes of a word apart.", ...notes()],
  }));
}
