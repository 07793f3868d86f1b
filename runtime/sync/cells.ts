// The clocks that live in a region's memory: one for each range used atomically, and one for each waiter list.
import type { PastAccess } from "../backends/access.js";
import type { Address, Heap } from "../memory/heap.js";
import { lock } from "../memory/lock.js";
import { compareExchange, store } from "../memory/natives.js";
import { SparseArray } from "../memory/sparse-array.js";
import type { Thread } from "./threads.js";
import { DETACHED, Joined, assign, embed, fromArray, join, timeIn, toArray } from "./vector.js";

/** A cell's address is also that of its lock, under which all but `isKnownTo` and `snapshot` must be called. */
export type Cell = Address;

/** Cells at one offset differ in type: log2 of the atomic's size, or this. */
export const WAITER_LIST = 4;

// A cell fills one cache line. Those that start in the same four bytes of the region form a list.
const NEXT = 1;
/** `type << 2 | offset % 4` */
const KEY = 2;
const VECTOR = 3;
/** An epoch such that any clock which covers it covers the whole cell. */
const SUMMARY_SLOT = 4;
const SUMMARY_TIME = 5;
const EMBEDDED = 6;
const CELL_WORDS = 16;

const NO_SUMMARY = 2 ** 31 - 1;

/** Holds a clock at `DETACHED`. */
export const SNAPSHOT = new Int32Array(DETACHED + CELL_WORDS - EMBEDDED);

export class Cells {
  readonly words: Int32Array;
  private readonly lists: SparseArray;

  constructor(private readonly heap: Heap, address: Address, byteLength: number) {
    this.words = heap.words;
    this.lists = new SparseArray(heap, address, Math.ceil(byteLength / 4));
  }

  static create(heap: Heap, byteLength: number): Address {
    return SparseArray.create(heap, Math.ceil(byteLength / 4));
  }

  at(offset: number, type: number): Cell {
    const { words } = this;
    const list = this.lists.locate(offset <= 0x7fffffff ? offset >> 2 : Math.floor(offset / 4));
    const key = (type << 2) | (offset & 3);
    for (;;) {
      const first = words[list];
      for (let cell = first; cell !== 0; cell = words[cell + NEXT]) if (words[cell + KEY] === key) return cell;
      this.tryAdd(list, first, key);
    }
  }

  /** Whether acquiring the cell would surely tell `thread` nothing new. */
  isKnownTo(cell: Cell, thread: Thread): boolean {
    return thread.timeOf(this.words[cell + SUMMARY_SLOT]) >= this.words[cell + SUMMARY_TIME];
  }

  /** Copies a narrow clock to `SNAPSHOT`, with no lock. The copy is good only if the lock's word stays the same. */
  snapshot(cell: Cell): boolean {
    const { words } = this;
    for (let i = 0; i < CELL_WORDS - EMBEDDED; i++) SNAPSHOT[DETACHED + i] = words[cell + EMBEDDED + i];
    return words[cell + VECTOR] === cell + EMBEDDED;
  }

  /** Whether acquiring the cell would order `access` before `thread`. */
  covers(cell: Cell, access: PastAccess, thread: Thread): boolean {
    return timeIn(thread.archive, this.words, this.words[cell + VECTOR], access.slot) >= access.time;
  }

  /** Whether `write` is the last atomic write of the cell. */
  wasLastReleasedBy(cell: Cell, write: PastAccess): boolean {
    return this.words[cell + SUMMARY_SLOT] === write.slot && this.words[cell + SUMMARY_TIME] === write.time;
  }

  /** Returns whether the thread's clock may have grown. */
  acquire(cell: Cell, thread: Thread): boolean {
    return !this.isKnownTo(cell, thread) && thread.acquire(this.words, this.words[cell + VECTOR]);
  }

  /** Adds what `thread`, which has just ticked, has released. Returns whether the cell may hold more than that. */
  release(cell: Cell, thread: Thread): boolean {
    this.words[cell + SUMMARY_TIME] = NO_SUMMARY;
    const holdsMore = (join(thread.archive, this.heap, cell + VECTOR, thread.words, thread.vector) & Joined.Exceeds) !== 0;
    if (!holdsMore) this.summarize(cell, thread);
    return holdsMore;
  }

  /** Drops all but what `thread` has released. */
  replace(cell: Cell, thread: Thread): void {
    assign(this.heap, cell + VECTOR, thread.words, thread.vector);
    this.summarize(cell, thread);
  }

  /** Empties the cells that start in `[start, end)`. Takes their locks itself. */
  clear(start: number, end: number): void {
    this.forEach(start, end, (cell) => {
      assign(this.heap, cell + VECTOR, this.words, 0);
      this.words[cell + SUMMARY_TIME] = 0;
    });
  }

  /** Replaces the cells from `to` on with those of `[start, end)` in `source`. Takes their locks itself. */
  copy(source: Cells, start: number, end: number, to: number): void {
    const moved: { offset: number; type: number; times: number[] }[] = [];
    source.forEach(start, end, (cell, offset) => {
      const times = toArray(source.words, source.words[cell + VECTOR]);
      if (times.length > 0) moved.push({ offset: offset - start + to, type: source.words[cell + KEY] >> 2, times });
    });
    this.clear(to, to + end - start);
    for (const { offset, type, times } of moved) {
      this.locked(this.at(offset, type), (cell) => {
        this.words[cell + SUMMARY_TIME] = NO_SUMMARY;
        assign(this.heap, cell + VECTOR, fromArray(times), DETACHED);
      });
    }
  }

  locked<Result>(cell: Cell, work: (cell: Cell) => Result): Result {
    const unlocked = lock(this.words, cell);
    try {
      return work(cell);
    } finally {
      store(this.words, cell, unlocked);
    }
  }

  private summarize(cell: Cell, thread: Thread): void {
    this.words[cell + SUMMARY_SLOT] = thread.slot;
    this.words[cell + SUMMARY_TIME] = thread.time - 1;
  }

  private tryAdd(list: Address, first: Cell, key: number): void {
    const { heap, words } = this;
    const cell = heap.allocate(CELL_WORDS);
    words[cell + NEXT] = first;
    words[cell + KEY] = key;
    embed(words, cell + VECTOR, cell + EMBEDDED, CELL_WORDS - EMBEDDED);
    if (compareExchange(words, list, first, cell) !== first) heap.free(cell, CELL_WORDS);
  }

  private forEach(start: number, end: number, visit: (cell: Cell, offset: number) => void): void {
    const { words } = this;
    this.lists.forEach(Math.floor(start / 4), Math.ceil(end / 4), (list, index) => {
      for (let cell = words[list]; cell !== 0; cell = words[cell + NEXT]) {
        const offset = index * 4 + (words[cell + KEY] & 3);
        if (offset >= start && offset < end) this.locked(cell, () => visit(cell, offset));
      }
    });
  }
}
