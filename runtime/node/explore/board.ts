// What each thread is doing, in memory that the detector does not see. It only decides how long a delay lasts, so a
// stale entry can cost a finding or some time, and can never make a schedule illegal.
import { MAX_HOSTS } from "../../memory/lock.js";
import { NativeSharedArrayBuffer, add, compareExchange, load, notify, store, waitAsync } from "../../memory/natives.js";
import { now, since } from "./clock.js";

export const enum State {
  Free,
  /** Stamped with the time. */
  Starting,
  Running,
  /** Letting higher threads go first. */
  Yielding,
  /** In a wait that only another thread will end soon. */
  Waiting,
  /** In the event loop with nothing pending. Stamped with the count of signals. */
  Idle,
  /** Polling in vain. Stamped with the count of steps. */
  Spinning,
}

const enum Word {
  /** How many rows have ever been in use. */
  Rows,
  /** Counts what can wake an idle thread: messages, notifications, the ends of workers. */
  Signals,
  /** Counts what can end a spin: a thread may have written whenever it stops. */
  Steps,
  Drops,
  SeededDrops,
  /** Waiters that have been notified and have not run yet. */
  Waking,
  WokenAt,
  Bell,
  FirstRow = 16,
}

const enum Field {
  State,
  Stamp,
  Rank,
  /** The time, or 0. Apart from the state, which a terminated thread may go on writing. */
  EndedAt,
}

/** A cache line. */
const ROW_WORDS = 16;
/** How long a waiter that was notified may take to run, or a worker that has finished to be gone. */
const SETTLING_MS = 50;
const STARTING_MS = 1000;

/** The index of a thread's first word. */
export type Row = number;

const rowAt = (index: number): Row => Word.FirstRow + index * ROW_WORDS;

export class Board {
  /** The last row is a spare that nobody reads, for threads that find no other. */
  static create(): SharedArrayBuffer {
    return new NativeSharedArrayBuffer(4 * rowAt(MAX_HOSTS + 1));
  }

  private readonly words: Int32Array;

  constructor(buffer: SharedArrayBuffer) {
    this.words = new Int32Array(buffer);
  }

  get hasHadWorkers(): boolean {
    return this.words[Word.Rows] > 1;
  }

  get signals(): number {
    return load(this.words, Word.Signals);
  }

  get steps(): number {
    return load(this.words, Word.Steps);
  }

  claim(rank: number): Row {
    const { words } = this;
    for (let index = 0; index < MAX_HOSTS; index++) {
      const row = rowAt(index);
      if (compareExchange(words, row + Field.State, State.Free, State.Starting) !== State.Free) continue;
      store(words, row + Field.Stamp, now());
      store(words, row + Field.Rank, rank);
      store(words, row + Field.EndedAt, 0);
      for (let rows = load(words, Word.Rows); rows <= index; rows = load(words, Word.Rows)) compareExchange(words, Word.Rows, rows, index + 1);
      return row;
    }
    return rowAt(MAX_HOSTS);
  }

  set(row: Row, state: State, stamp = 0): void {
    store(this.words, row + Field.Stamp, stamp);
    store(this.words, row + Field.State, state);
    if (state === State.Yielding || state === State.Waiting) add(this.words, Word.Steps, 1);
  }

  end(row: Row): void {
    compareExchange(this.words, row + Field.EndedAt, 0, now() | 1);
    add(this.words, Word.Steps, 1);
    this.signal();
  }

  /** Ranks the thread below all others. */
  drop(row: Row): void {
    store(this.words, row + Field.Rank, -add(this.words, Word.Drops, 1));
  }

  /** Returns how many there were before. */
  countSeededDrop(): number {
    return add(this.words, Word.SeededDrops, 1);
  }

  signal(): void {
    add(this.words, Word.Signals, 1);
  }

  noteNotified(count: number): void {
    if (count === 0) return;
    // A waiter that was terminated never signs off.
    if (load(this.words, Word.Waking) > 0 && !this.isAnyWaking) store(this.words, Word.Waking, 0);
    store(this.words, Word.WokenAt, now());
    add(this.words, Word.Waking, count);
    this.signal();
  }

  noteWoken(): void {
    add(this.words, Word.Waking, -1);
  }

  /** Asks the threads that are in their event loops whether they are idle. */
  ring(): void {
    notify(this.words, Word.Bell);
  }

  /** Does not keep the thread alive. */
  nextRing(): Promise<unknown> {
    return waitAsync(this.words, Word.Bell, 0).value as Promise<unknown>;
  }

  /** The other threads that can go on by themselves, as far as anyone knows. */
  activeBesides(own: Row): Row[] {
    const { signals } = this;
    const others = Array.from({ length: load(this.words, Word.Rows) }, (_, index) => rowAt(index)).filter((row) => row !== own);
    const active = others.filter((row) => this.isActive(row));
    // A thread that was read late may have woken one that was read early.
    return signals === this.signals ? active : others.filter((row) => active.includes(row) || this.isActive(row));
  }

  outranks(row: Row, other: Row): boolean {
    return load(this.words, row + Field.Rank) > load(this.words, other + Field.Rank);
  }

  isYielding(row: Row): boolean {
    return load(this.words, row + Field.State) === State.Yielding;
  }

  isStarting(row: Row): boolean {
    return load(this.words, row + Field.State) === State.Starting && since(load(this.words, row + Field.Stamp)) < STARTING_MS;
  }

  private get isAnyWaking(): boolean {
    return load(this.words, Word.Waking) !== 0 && since(load(this.words, Word.WokenAt)) < SETTLING_MS;
  }

  private isActive(row: Row): boolean {
    const state: State = load(this.words, row + Field.State);
    const endedAt = load(this.words, row + Field.EndedAt);
    if (state === State.Free) return false;
    if (endedAt !== 0) return since(endedAt) < SETTLING_MS;
    if (state === State.Waiting) return this.isAnyWaking;
    if (state === State.Idle) return load(this.words, row + Field.Stamp) !== this.signals;
    return state !== State.Spinning || load(this.words, row + Field.Stamp) !== this.steps;
  }
}
