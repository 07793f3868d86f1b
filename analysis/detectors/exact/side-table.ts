// The accesses for which a FastTrack history has no place. Every access is checked against them, at no modelled cost.
//
// - Atomic ones. The papers' volatiles have no history, but JavaScript can race one with a plain access, or with an
//   atomic one of another size.
// - Restored ones, which arrive out of order.
// - The earlier access of a race. A history drops or skips an access only for a later one that is ordered after it,
//   and a race is the one way in which that can fail. With these kept here, a model is still exact afterwards.
import { type Time, kindsConflict, supersedes } from "../../../runtime/backends/access.js";
import type { Access, Address } from "../../execution/listener.js";
import type { Races } from "./races.js";
import type { Stamp } from "./stamps.js";

interface Entry {
  stamp: Stamp;
  /** A bit for each byte of the word. */
  bytes: number;
  /** These bytes have had their report. The entry stays for the sake of a copy, whose bytes have not. */
  isSpent: boolean;
}

const WORD_SHIFT = 3;
const WORD_BYTES = 1 << WORD_SHIFT;

export const isCovered = ({ thread, time }: Stamp, clock: readonly Time[]): boolean => thread < clock.length && time <= clock[thread];

function bytesOf(word: number, start: Address, end: Address): number {
  const base = word << WORD_SHIFT;
  return (1 << Math.min(end - base, WORD_BYTES)) - (1 << Math.max(start - base, 0));
}

function forEachByte(word: number, bytes: number, visit: (byte: Address) => void): void {
  for (let bit = 0; bit < WORD_BYTES; bit++) if ((bytes >> bit) & 1) visit((word << WORD_SHIFT) + bit);
}

export class SideTable {
  /** An entry with no bytes is free. */
  private readonly words = new Map<number, Entry[]>();

  constructor(private readonly races: Races) {}

  /** Also drops what the access makes redundant. */
  check({ address, size, kind, refused }: Access, clock: readonly Time[]): void {
    if (this.words.size === 0) return;
    for (let word = address >> WORD_SHIFT, end = address + size; word << WORD_SHIFT < end; word++) {
      const entries = this.words.get(word);
      if (entries === undefined) continue;
      const touched = bytesOf(word, address, end);
      for (const entry of entries) {
        const { stamp, bytes } = entry;
        if ((bytes & touched) === 0) continue;
        if (isCovered(stamp, clock)) entry.bytes = !refused && supersedes(kind, stamp.kind) ? bytes & ~touched : bytes;
        else if (!entry.isSpent && kindsConflict(kind, stamp.kind)) this.race(word, bytes & touched, stamp);
      }
    }
  }

  keep(start: Address, end: Address, stamp: Stamp, isSpent = false): void {
    for (let word = start >> WORD_SHIFT; word << WORD_SHIFT < end; word++) {
      let entries = this.words.get(word);
      if (entries === undefined) this.words.set(word, (entries = []));
      const bytes = bytesOf(word, start, end);
      let home: Entry | undefined;
      for (const entry of entries) {
        const { thread, kind, time, turn } = entry.stamp;
        if (thread === stamp.thread && kind === stamp.kind && time <= stamp.time && turn <= stamp.turn) entry.bytes &= ~bytes;
        if (entry.bytes === 0 || (entry.stamp === stamp && entry.isSpent === isSpent)) home = entry;
      }
      if (home === undefined) entries.push((home = { stamp, bytes, isSpent }));
      home.stamp = stamp;
      home.bytes |= bytes;
      home.isSpent = isSpent;
    }
  }

  clear(start: Address, end: Address): void {
    this.forEachWord(start, end, (word, entries, bytes) => {
      for (const entry of entries) entry.bytes &= ~bytes;
      if (entries.every((entry) => entry.bytes === 0)) this.words.delete(word);
    });
  }

  copy(start: Address, end: Address, to: Address): void {
    const copies: [Address, Stamp][] = [];
    this.forEachWord(start, end, (word, entries, bytes) => {
      for (const entry of entries) forEachByte(word, entry.bytes & bytes, (byte) => copies.push([byte - start + to, entry.stamp]));
    });
    this.clear(to, to + end - start);
    for (const [byte, stamp] of copies) this.keep(byte, byte + 1, stamp);
  }

  /** Apart, because its closure would have every `check` allocate a context. */
  private race(word: number, bytes: number, past: Stamp): void {
    forEachByte(word, bytes, (byte) => this.races.add(byte, past));
  }

  private forEachWord(start: Address, end: Address, visit: (word: number, entries: Entry[], bytes: number) => void): void {
    for (let word = start >> WORD_SHIFT; word << WORD_SHIFT < end; word++) {
      const entries = this.words.get(word);
      if (entries !== undefined) visit(word, entries, bytesOf(word, start, end));
    }
  }
}
