// The threads that use the heap, and whether each is still alive.
//
// A worker's parent learns of its death only from the event loop, and may be the very thread that is waiting for it. So
// each member leaves asynchronous waiters, its canaries, on a word of its row. The engine removes them when it destroys
// the thread, and `notify` says whether it found one: a test that is never wrong and needs no answer from the member.
import { threadId } from "node:worker_threads";
import { add, compareExchange, fillRange, load, notify, store, wait, waitAsync } from "./natives.js";
import { Control, LINE, MAX_MEMBERS, type Store } from "./store.js";

/** A row's number, plus a multiple of `MAX_MEMBERS` that tells it from earlier members with that row. Never 0. */
export type Member = number;

// A row.
const OCCUPANT = 0;
/** The member itself during a heap operation, and otherwise 0. */
export const BUSY = 1;
const PERCH = 2;
const CANARIES = 3;
const LAST_PROBE = 4;
const THREAD_ID = 5;

const FLOCK = 48;
/** Never used, in case a probe that was meant for the row's last occupant took one. */
const SPARE_CANARIES = 4;
/** Probes slow down while a member is too busy to replace its canaries, so that they last for over an hour. */
const probeInterval = (canaries: number): number => 20 * 1.3 ** (FLOCK - canaries);

const SPINS = 100;
const NAP_MS = 0.05;
const NAPS_BEFORE_PROBE = 100;

export const rowOf = (member: Member): number => Control.Rows + (member % MAX_MEMBERS) * LINE;

export class Members {
  private readonly control: Int32Array;

  constructor(private readonly store: Store) {
    this.control = store.control;
  }

  /** Takes a row for a thread that will call `keepCanaries` before it uses the heap. */
  admit(): Member {
    const { control, store: { roots, idLimit } } = this;
    const generation = (add(control, Control.Admissions, 1) & 0x3fffff) + 1;
    for (let index = 0; index < MAX_MEMBERS; index++) {
      const member = generation * MAX_MEMBERS + index;
      if (compareExchange(control, rowOf(member) + OCCUPANT, 0, member) !== 0) continue;
      store(control, rowOf(member) + CANARIES, 0);
      fillRange(roots, 0, this.rootsOf(member), this.rootsOf(member) + Math.ceil(idLimit / 32));
      for (let limit; (limit = load(control, Control.RowLimit)) <= index; ) compareExchange(control, Control.RowLimit, limit, index + 1);
      return member;
    }
    throw new RangeError(`lard: at most ${MAX_MEMBERS} threads can use shared objects at once. Let fewer tasks block at the same time.`);
  }

  /** For a thread that will never run again. Its roots no longer count, and its locks can be taken. */
  remove(member: Member): void {
    compareExchange(this.control, rowOf(member) + OCCUPANT, member, 0);
  }

  has(member: Member): boolean {
    return load(this.control, rowOf(member) + OCCUPANT) === member;
  }

  /** -1 for one that has been removed. */
  threadIdOf(member: Member): number {
    return this.has(member) ? this.control[rowOf(member) + THREAD_ID] : -1;
  }

  list(): Member[] {
    const rows = Array.from({ length: load(this.control, Control.RowLimit) }, (_, index) => load(this.control, rowOf(index) + OCCUPANT));
    return rows.filter((member) => member !== 0);
  }

  /** Where a member's bits start in `Store.roots`. */
  rootsOf(member: Member): number {
    return (member % MAX_MEMBERS) * (this.store.idCount / 32);
  }

  /** Called by a member itself, whenever others may come to wait for it. */
  keepCanaries(self: Member): void {
    const { control } = this;
    const row = rowOf(self);
    while (control[row + CANARIES] < FLOCK) {
      control[row + THREAD_ID] = threadId;
      waitAsync(control, row + PERCH, 0);
      add(control, row + CANARIES, 1);
    }
  }

  /** Looks for a death that nobody has announced. Call it again and again while waiting for `member`. */
  isDead(member: Member): boolean {
    if (!this.has(member)) return true;
    const { control } = this;
    const row = rowOf(member);
    const canaries = load(control, row + CANARIES);
    const last = load(control, row + LAST_PROBE);
    const now = Date.now() | 0;
    if (canaries <= SPARE_CANARIES || (now - last) >>> 0 < probeInterval(canaries)) return false;
    if (compareExchange(control, row + LAST_PROBE, last, now) !== last) return false;
    add(control, row + CANARIES, -1);
    if (notify(control, row + PERCH, 1) === 1) return false;
    this.remove(member);
    return true;
  }

  /**
   * Takes a brief lock on a word of `Store.control`, from a dead holder if need be. Release it in a `finally` with a
   * bare `store` of 0, since a call could overflow the stack. Keep what it guards sound at every call and loop end.
   */
  lock(word: number, self: Member): void {
    for (let round = 0, expected = 0; ; round++) {
      const holder = compareExchange(this.control, word, expected, self);
      if (holder === expected) return;
      expected = holder !== 0 && this.pauseFor(holder, word, round) ? holder : 0;
    }
  }

  /** One round of a short wait for `member` to take itself out of `word`. Returns true if it has died. */
  pauseFor(member: Member, word: number, round: number): boolean {
    if (round < SPINS) return false;
    wait(this.control, word, member, round < SPINS + NAPS_BEFORE_PROBE ? NAP_MS : 1);
    return round < SPINS + NAPS_BEFORE_PROBE ? !this.has(member) : this.isDead(member);
  }
}
