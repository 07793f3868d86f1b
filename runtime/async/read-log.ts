// The reads of a task since it last suspended. Most tasks end before anyone needs them, so adding one looks nothing up.
import type { Read } from "./terms.js";

/** A loop leaves its first reads and its latest. */
const MOST_PER_SITE = 24;
const LONGEST = 4096;
const SLOTS = 4096;

// For each slot of sites: the log that used it last, how often, and where.
const OWNER = 0;
const COUNT = 1;
const INDEX = 2;
const slots = new Int32Array(4 * SLOTS);
let logs = 0;

export class ReadLog {
  /** One that is `Spent`, as a write is, starts no watch. It only corrects the value of an earlier one. */
  readonly reads: Read[] = [];
  private readonly id = (logs = (logs + 1) | 0);

  add(read: Read): void {
    const { reads } = this;
    const slot = 4 * (read.site & (SLOTS - 1));
    if (slots[slot + OWNER] !== this.id) {
      slots[slot + OWNER] = this.id;
      slots[slot + COUNT] = 0;
    }
    if (slots[slot + COUNT] === MOST_PER_SITE) reads[slots[slot + INDEX]] = read;
    else if (reads.length < LONGEST) {
      slots[slot + COUNT]++;
      slots[slot + INDEX] = reads.push(read) - 1;
    }
  }
}
