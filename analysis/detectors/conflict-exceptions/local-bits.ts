import { isWrite } from "../../../runtime/backends/access.js";
import type { Line } from "../../../runtime/backends/machine/cache.js";
import type { Thread } from "../../execution/listener.js";
import { type Origin, kindOf } from "../../execution/origin.js";

/** A bit for each byte of a line. */
export type Bits = number;

export const bitsOf = (offset: number, size: number): Bits => (-1 >>> (32 - size)) << offset;

/** What one thread's active region has done to one line. It is in that thread's cache, or else in the global table. */
export class LocalBits {
  thread: Thread = 0;
  line: Line = 0;
  read: Bits = 0;
  write: Bits = 0;
  supplied = false;
  /** For reports: each access that set a bit, followed by the bits that it set. */
  private readonly setters: number[] = [];
  private setterEnd = 0;

  start(thread: Thread, line: Line): this {
    this.thread = thread;
    this.line = line;
    this.read = this.write = this.setterEnd = 0;
    this.supplied = false;
    return this;
  }

  set(bits: Bits, writes: boolean, origin: Origin): void {
    const added = bits & ~(writes ? this.write : this.read);
    if (added === 0) return;
    if (writes) this.write |= added;
    else this.read |= added;
    const { setters } = this;
    for (let at = 0; at < this.setterEnd; at += 2) if (setters[at] === origin) return void (setters[at + 1] |= added);
    setters[this.setterEnd++] = origin;
    setters[this.setterEnd++] = added;
  }

  clear(bits: Bits): void {
    this.read &= ~bits;
    this.write &= ~bits;
    const { setters } = this;
    let kept = 0;
    for (let at = 0; at < this.setterEnd; at += 2) {
      const rest = setters[at + 1] & ~bits;
      if (rest === 0) continue;
      setters[kept++] = setters[at];
      setters[kept++] = rest;
    }
    this.setterEnd = kept;
  }

  /** Visits the accesses that conflict with another thread's, each with the bytes that they share. */
  forEachConflict(bits: Bits, writes: boolean, visit: (origin: Origin, shared: Bits) => void): void {
    // A byte that the region has both read and written is blamed on the write.
    const readOnly = writes ? bits & ~this.write : 0;
    for (let at = 0; at < this.setterEnd; at += 2) {
      const shared = this.setters[at + 1] & (isWrite(kindOf(this.setters[at])) ? bits : readOnly);
      if (shared !== 0) visit(this.setters[at], shared);
    }
  }
}
