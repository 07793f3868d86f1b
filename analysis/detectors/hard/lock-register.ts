// The locks that a thread holds: the Lock Register, and the Counter Register that lets one be removed (§3.3).
import type { BloomVector } from "../../signatures/bloom-vectors.js";

const COUNTER_MAX = 3;

export class LockRegister {
  locks: BloomVector = 0;
  private readonly counters = new Uint8Array(32);

  /** Returns false if a counter was saturated, so that its bit will be cleared too early. */
  add(lock: BloomVector): boolean {
    let fits = true;
    for (let rest = lock | 0; rest !== 0; rest &= rest - 1) {
      const bit = lowestBit(rest);
      if (this.counters[bit] < COUNTER_MAX) this.counters[bit]++;
      else fits = false;
    }
    this.locks = (this.locks | lock) >>> 0;
    return fits;
  }

  remove(lock: BloomVector): void {
    for (let rest = lock | 0; rest !== 0; rest &= rest - 1) {
      const bit = lowestBit(rest);
      if (this.counters[bit] > 0 && --this.counters[bit] === 0) this.locks = (this.locks & ~(1 << bit)) >>> 0;
    }
  }
}

const lowestBit = (bits: number): number => 31 - Math.clz32(bits & -bits);
