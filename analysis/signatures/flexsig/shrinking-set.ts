import type { BloomFilter } from "../bloom-filter.js";
import type { LineSet } from "../set-pair.js";

/** Single-hash filters used as one parallel filter. Each has seen every line, so giving one away loses no member. */
export class ShrinkingSet implements LineSet {
  constructor(private readonly filters: BloomFilter[]) {}

  get filterCount(): number {
    return this.filters.length;
  }

  get bits(): number {
    return this.filters.reduce((sum, filter) => sum + filter.bits, 0);
  }

  insert(line: number): boolean {
    let reported = true;
    for (const filter of this.filters) {
      if (!filter.insert(line)) reported = false;
    }
    return reported;
  }

  test(line: number): boolean {
    return this.filters.every((filter) => filter.test(line));
  }

  clear(): void {
    for (const filter of this.filters) filter.clear();
  }

  /** Moves the filters beyond `count` to `free`, cleared. */
  shrinkTo(count: number, free: BloomFilter[]): void {
    for (const filter of this.filters.splice(count)) {
      filter.clear();
      free.push(filter);
    }
  }
}
