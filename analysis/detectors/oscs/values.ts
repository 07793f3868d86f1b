// What memory is known to hold, from what reads found and writes left, to tell a redundant write (§3.2.4).
import type { Access, Address, Thread } from "../../execution/listener.js";

const UNKNOWN = -1;
const PAGE_SHIFT = 8;
const IN_PAGE = (1 << PAGE_SHIFT) - 1;
const WIDEST_VALUE = 8;

const byteOf = (index: number, low: number, high: number): number => ((index < 4 ? low : high) >>> (8 * (index & 3))) & 0xff;

export class Values {
  private readonly pages = new Map<number, Int16Array>();
  /** By thread, what its last write replaced. */
  private readonly overwritten: (Int16Array | undefined)[] = [];

  access({ thread, address, size, writes, hasValue, low, high }: Access): void {
    if (!writes) return hasValue ? this.learn(address, size, low, high) : undefined;
    const overwritten = (this.overwritten[thread] ??= new Int16Array(WIDEST_VALUE));
    for (let index = 0; index < Math.min(size, WIDEST_VALUE); index++) {
      overwritten[index] = this.pages.get((address + index) >> PAGE_SHIFT)?.[(address + index) & IN_PAGE] ?? UNKNOWN;
    }
    this.forget(address, size);
  }

  /** Returns whether the thread's last write is known to have changed nothing. */
  stored(thread: Thread, address: Address, size: number, low: number, high: number): boolean {
    const overwritten = this.overwritten[thread];
    this.learn(address, size, low, high);
    for (let index = 0; index < size; index++) if (overwritten?.[index] !== byteOf(index, low, high)) return false;
    return true;
  }

  forget(address: Address, size: number): void {
    for (let at = address, end = address + size; at < end; at = (at | IN_PAGE) + 1) {
      this.pages.get(at >> PAGE_SHIFT)?.fill(UNKNOWN, at & IN_PAGE, (at & IN_PAGE) + end - at);
    }
  }

  /** The bytes are in one line, and so in one page. */
  private learn(address: Address, size: number, low: number, high: number): void {
    let page = this.pages.get(address >> PAGE_SHIFT);
    if (page === undefined) this.pages.set(address >> PAGE_SHIFT, (page = new Int16Array(IN_PAGE + 1).fill(UNKNOWN)));
    for (let index = 0; index < size; index++) page[(address + index) & IN_PAGE] = byteOf(index, low, high);
  }
}
