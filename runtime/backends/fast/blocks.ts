// The lists of records, one for each block of a region, with the most recently used first.
import type { Site } from "../../abi.js";
import type { Address, Heap } from "../../memory/heap.js";
import type { AccessKind, Slot, Time } from "../access.js";
import {
  END, FORM, NEXT, REVISITED, SITE, SLOT, SPAN_WORDS, START, TIME,
  isShelved, laneForm, markOf, patchForm, trimSpan, wordsOf,
} from "./records.js";

/** Loops go through large regions and want few blocks. Threads take turns at small ones and want short lists. */
const blockShiftFor = (byteLength: number): number => (byteLength <= 2 ** 16 ? 9 : byteLength <= 2 ** 17 ? 10 : byteLength <= 2 ** 18 ? 11 : 12);

export const blockCount = (byteLength: number): number => Math.ceil(byteLength / (1 << blockShiftFor(byteLength)));

/** Each block has a lock, and in the next word its first record. Every change here needs that lock. */
export class Blocks {
  readonly words: Int32Array;
  /** The bytes from one block to the next, and log2 of that. */
  readonly size: number;
  readonly shift: number;
  /** Less than a whole block in a small region. */
  readonly blockBytes: number;

  constructor(private readonly heap: Heap, private readonly directory: Address, byteLength: number) {
    this.words = heap.words;
    this.shift = blockShiftFor(byteLength);
    this.size = 1 << this.shift;
    this.blockBytes = Math.min(byteLength, this.size);
  }

  static create(heap: Heap, byteLength: number): Address {
    return heap.allocate(2 * blockCount(byteLength));
  }

  blockOf(offset: number): number {
    return offset <= 0x7fffffff ? offset >> this.shift : Math.floor(offset / this.size) | 0;
  }

  /** Visits each block of `[start, end)` with the part of the range in it, relative to the block. */
  forEach(start: number, end: number, visit: (block: number, from: number, to: number) => void): void {
    const { size } = this;
    for (let block = this.blockOf(start); block * size < end; block++) {
      visit(block, Math.max(start - block * size, 0) | 0, Math.min(end - block * size, size) | 0);
    }
  }

  lockOf(block: number): Address {
    return this.directory + 2 * block;
  }

  /** The word that points to the block's first record. */
  headOf(block: number): Address {
    return this.directory + 2 * block + 1;
  }

  contains(head: Address, wanted: Address): boolean {
    let record = this.words[head];
    while (record !== 0 && record !== wanted) record = this.words[record + NEXT];
    return record !== 0;
  }

  /** Given a comb's form for `kind`, it adds a comb. */
  addSpan(head: Address, slot: Slot, time: Time, kind: AccessKind, site: Site, start: number, end: number): Address {
    const { words } = this;
    const span = this.heap.allocate(SPAN_WORDS);
    words[span + START] = start;
    words[span + END] = end;
    words[span + SITE] = site;
    return this.push(head, span, slot, time, kind);
  }

  addPatch(head: Address, slot: Slot, time: Time, kind: AccessKind, shift: number): Address {
    const form = patchForm(kind, shift);
    return this.push(head, this.heap.allocate(wordsOf(form, this.blockBytes)), slot, time, form);
  }

  /** Adds a lane, and moves into it the slot's spans of that kind that fit its elements. */
  addLane(head: Address, slot: Slot, time: Time, kind: AccessKind, shift: number, shelfToo = false): Address {
    const { words } = this;
    const form = laneForm(kind, shift);
    const lane = this.push(head, this.heap.allocate(wordsOf(form, this.blockBytes)), slot, time, form);
    this.removeIf(lane + NEXT, (span) => {
      const start = words[span + START];
      const end = words[span + END];
      if (words[span + SLOT] !== slot || words[span + FORM] !== kind || ((start | end) & ((1 << shift) - 1)) !== 0) return false;
      if (end - start > 1 << shift) words[lane + REVISITED] = 1;
      const [spanTime, site] = [words[span + TIME], words[span + SITE]];
      for (let mark = markOf(lane, start, shift), limit = markOf(lane, end, shift); mark < limit; mark += 2) {
        if (words[mark] >= spanTime) continue;
        words[mark + 1] = site;
        words[mark] = spanTime;
      }
      return true;
    }, shelfToo);
    return lane;
  }

  /** Cuts what a span covers out of the older spans of its slot and kind. One that is left empty stays, for its next range. */
  trimBehind(span: Address): void {
    const { words } = this;
    for (let older = words[span + NEXT]; older !== 0 && !isShelved(words, older); older = words[older + NEXT]) {
      if (words[older + SLOT] !== words[span + SLOT] || words[older + FORM] !== words[span + FORM]) continue;
      if (trimSpan(words, older, words[span + START], words[span + END])) words[older + START] = words[older + END] = 0;
    }
  }

  /** Moves the record that `link` points to to the front. */
  promote(head: Address, link: Address): void {
    if (link === head) return;
    const { words } = this;
    const record = words[link];
    words[link] = words[record + NEXT];
    words[record + NEXT] = words[head];
    words[head] = record;
  }

  /** Frees the records from `link` on for which `unwanted` holds. */
  removeIf(link: Address, unwanted: (record: Address) => boolean, shelfToo = true): void {
    const { words } = this;
    for (let record = words[link]; record !== 0 && (shelfToo || !isShelved(words, record)); record = words[link]) {
      if (unwanted(record)) {
        const form = words[record + FORM];
        words[link] = words[record + NEXT];
        this.heap.free(record, wordsOf(form, this.blockBytes));
      } else {
        link = record + NEXT;
      }
    }
  }

  private push(head: Address, record: Address, slot: Slot, time: Time, form: number): Address {
    const { words } = this;
    words[record + SLOT] = slot;
    words[record + TIME] = time;
    words[record + FORM] = form;
    words[record + NEXT] = words[head];
    return (words[head] = record);
  }
}
