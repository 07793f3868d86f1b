import type { Address } from "../execution/listener.js";

export class ByteSet {
  /** A bit for each byte, by `address >> 5`. */
  private readonly words = new Map<number, number>();

  static union(sets: ByteSet[]): ByteSet {
    const union = new ByteSet();
    for (const { words } of sets) for (const [index, bits] of words) union.set(index, bits);
    return union;
  }

  add(address: Address, size: number): void {
    for (let at = address, end = address + size, count: number; at < end; at += count) {
      count = Math.min(end - at, 32 - (at & 31));
      this.set(at >> 5, (-1 >>> (32 - count)) << (at & 31));
    }
  }

  overlaps(other: ByteSet): boolean {
    for (const [index, bits] of this.words) if ((bits & (other.words.get(index) ?? 0)) !== 0) return true;
    return false;
  }

  private set(index: number, bits: number): void {
    this.words.set(index, (this.words.get(index) ?? 0) | bits);
  }
}
