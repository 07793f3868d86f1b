// Bounds how long a process is delayed. Delays that overlap count once, whichever threads they are in.
import { NativeSharedArrayBuffer, add, compareExchange, load } from "../../memory/natives.js";
import { now, since } from "./clock.js";

/** A long run earns this share of its time, so that its later parts are explored too. */
const EARNED_SHARE = 0.05;
/** With less than this, a delay would be cut off before it changed anything. */
const WORTHWHILE_MS = 200;

const enum Word {
  Start,
  Spent,
  PaidUntil,
}

export class Budget {
  static create(): SharedArrayBuffer {
    const buffer = new NativeSharedArrayBuffer(12);
    const words = new Int32Array(buffer);
    words[Word.Start] = words[Word.PaidUntil] = now();
    return buffer;
  }

  private readonly words: Int32Array;

  constructor(buffer: SharedArrayBuffer, private readonly firstMs: number) {
    this.words = new Int32Array(buffer);
  }

  get leftMs(): number {
    return this.firstMs + EARNED_SHARE * since(this.words[Word.Start]) - load(this.words, Word.Spent);
  }

  get allowsDelay(): boolean {
    return this.leftMs > WORTHWHILE_MS;
  }

  /** Pays for the time from `start` until now. Returns false if nothing is left. */
  pay(start: number): boolean {
    const paidUntil = load(this.words, Word.PaidUntil);
    const end = now();
    const owed = Math.min((end - start) | 0, (end - paidUntil) | 0);
    if (owed > 0 && compareExchange(this.words, Word.PaidUntil, paidUntil, end) === paidUntil) add(this.words, Word.Spent, owed);
    return this.leftMs > 0;
  }
}
