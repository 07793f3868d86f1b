// The Interval Filter (Quislant's thesis, chapter 4): each set is a few runs of consecutive lines.
//
// Departures:
// - An interval includes its bounds, though the thesis describes strict comparators.
// - Nearness is by XOR, as in the thesis, so a stretched interval can cover others. The thesis is silent on that: here
//   they stay, overlapping. Where several intervals qualify for anything, the lowest slot is taken.
// - A merge keeps the slots in order, where the hardware leaves an invalid one in place.
import { KEY_BITS } from "./hash.js";
import { type LineSet, privatePool, SetPair } from "./set-pair.js";
import type { SignatureDefinition } from "./signature.js";

type Interval = { low: number; high: number };

/** Two bounds and a valid bit. */
const SLOT_BITS = 2 * KEY_BITS + 1;

export class IntervalFilter implements LineSet {
  readonly bits: number;
  readonly intervals: Interval[] = [];

  constructor(private readonly slots: number) {
    this.bits = slots * SLOT_BITS;
  }

  insert(line: number): boolean {
    if (this.test(line)) return true;
    const below = this.intervals.find(({ high }) => high === line - 1);
    const above = this.intervals.find(({ low }) => low === line + 1);
    if (below && above) {
      below.high = above.high;
      this.intervals.splice(this.intervals.indexOf(above), 1);
    } else if (below) below.high = line;
    else if (above) above.low = line;
    else if (this.intervals.length < this.slots) this.intervals.push({ low: line, high: line });
    else this.#stretchNearest(line);
    return false;
  }

  test(line: number): boolean {
    return this.intervals.some(({ low, high }) => low <= line && line <= high);
  }

  clear(): void {
    this.intervals.length = 0;
  }

  /** Only the bound that faces the line may move, or the interval would lose members. */
  #stretchNearest(line: number): void {
    const distance = ({ low, high }: Interval): number => line ^ (line < low ? low : high);
    const nearest = this.intervals.reduce((best, each) => (distance(each) < distance(best) ? each : best));
    if (line < nearest.low) nearest.low = line;
    else nearest.high = line;
  }
}

export const interval: SignatureDefinition<{ intervals: number }> = {
  name: "interval",
  summary: "A few runs of consecutive lines, stretched when there are too many",
  parameters: [{ name: "intervals", default: 10, min: 1, max: 1024, meaning: "Intervals for each set" }],
  create: ({ intervals }) => privatePool(() => new SetPair(new IntervalFilter(intervals), new IntervalFilter(intervals))),
};
