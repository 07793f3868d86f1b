// What a backend implements: the low-level detector under the LARD interface (Wood 2014, §4.3.1). As there, it owns the
// access histories and reads the running thread's vector clock, while the layer above owns synchronization.
//
// Each host (a thread of the platform) has its own `Backend` and `History` objects over the same shared words, and all
// hosts call them at once.
import type { Site } from "../abi.js";
import type { Address, Heap } from "../memory/heap.js";
import type { AccessKind, PastAccess, Slot, Time } from "./access.js";

/** The running thread's vector clock. */
export interface ThreadClock {
  readonly slot: Slot;
  readonly time: Time;
  /** The latest time of `slot` that happens before this thread's present. */
  timeOf(slot: Slot): Time;
}

/** When an access enters the history. */
export const enum Recording {
  Never,
  IfRaceFree,
  Always,
}

/** A backend's fastest way to check one kind of access to the elements of one view. */
export interface Shortcut {
  /**
   * Checks and records an access to an element. If it cannot, or `index` is anything but the number of an element, it
   * changes nothing and returns false.
   */
  tryAccess(index: number, site: Site): boolean;

  /** The same after a failure, with a little more effort. */
  tryAgain(index: number, site: Site): boolean;
}

/** What a loop leaves on its sheet: for each element, 0 or 1 if it was not touched, or else an index into `sites`. */
export interface Marks {
  readonly bytes: Uint8Array;
  /** The same memory. */
  readonly words: Int32Array;
  /** The element of the region that the first mark stands for, a multiple of 4. Elements have `1 << shift` bytes. */
  readonly first: number;
  readonly shift: number;
  readonly kind: AccessKind;
  readonly sites: readonly Site[];
}

/** Aligned elements of `1 << shift` bytes, from `start` to `end`, each `stride` bytes after the last. */
export interface Strided {
  start: number;
  end: number;
  stride: number;
  shift: number;
  readonly kind: AccessKind;
  readonly site: Site;
}

/**
 * Checks a loop's accesses many at a time: surveyed before they are made, and recorded after. A race that arrives in
 * between overlapped with the loop, and is left for `settle`.
 */
export interface Sweeper {
  /** Returns whether an access to `[start, end)` would race, and visits the bytes on which it would. */
  survey(start: number, end: number, kind: AccessKind, visit?: (start: number, end: number) => void): boolean;

  surveyStrided(accesses: Strided): boolean;

  /** These return whether they found a race. */
  recordStrided(accesses: Strided): boolean;
  recordRange(start: number, end: number, kind: AccessKind, site: Site): boolean;
  recordMarks(marks: Marks, from: number, to: number): boolean;
}

/** The access history of one region of memory. */
export interface History {
  readonly sweeper?: Sweeper;

  /**
   * Checks an access to the bytes `[start, end)`, and records all of it or none. Returns the earlier accesses that it
   * races with, cut to the common bytes and the latest first, or nothing. Every racing byte is in at least one of them.
   */
  access(start: number, end: number, kind: AccessKind, site: Site, recording: Recording): PastAccess[] | undefined;

  /**
   * For a view whose elements have `1 << shift` bytes and are aligned. With `skipsRepeats`, an access may leave no mark
   * where an earlier one of its epoch has all its conflicts.
   */
  shortcut?(byteOffset: number, byteLength: number, shift: number, kind: AccessKind, skipsRepeats: boolean): Shortcut;

  /** The writes to the aligned element `[start, end)` that it holds, ordered or not, about the latest first. Changes nothing. */
  writesTo(start: number, end: number): PastAccess[];

  /** Adds an access that some thread made in the past, unchecked. */
  restore(access: PastAccess): void;

  /** Forgets every access to `[start, end)`. */
  clear(start: number, end: number): void;

  /** Replaces the history from `to` on with that of `[start, end)` in `source`. The ranges may overlap. */
  copy(source: this, start: number, end: number, to: number): void;
}

/** Two accesses that overlapped in real time, so that neither check saw the other. */
export interface LateRace {
  history: History;
  own: PastAccess;
  other: PastAccess;
}

export interface Backend {
  /** Makes an empty history for `byteLength` bytes, in a heap that is freed with the region. */
  createHistory(heap: Heap, byteLength: number): Address;

  /** Opens a history, which one host may do any number of times. */
  openHistory(heap: Heap, address: Address, byteLength: number): History;

  /**
   * From now on this host runs `thread`, which may have run on another. With no thread, it makes no tracked access,
   * and `Shortcut.tryAccess` must return false.
   */
  switchTo(thread: ThreadClock | undefined): void;

  /** The running thread's vector clock has grown, by an acquire or a release. */
  clockChanged(): void;

  /** Finishes every pending check. Called before each acquire, release and switch. */
  settle(): LateRace[] | undefined;

  /** A guess, at next to no cost, at whether `settle` has anything to do. */
  seemsUnsettled?(): boolean;

  /** Counters for the whole run, by name. */
  statistics(): Record<string, number>;
}

export interface StatisticsLine {
  label: string;
  value: string;
}

export interface BackendDefinition {
  /** Lays out the state of a whole run, once, in the heap that every host shares. */
  create(heap: Heap): Address;

  /** Joins the run. `host` is from 1 to `MAX_HOSTS`, and is given out again once its holder has ended. */
  open(heap: Heap, address: Address, host: number): Backend;

  /** Turns the counters into what `--stats` shows, where that is more than the counters themselves. */
  describeStatistics?(counters: Record<string, number>): StatisticsLine[];
}
