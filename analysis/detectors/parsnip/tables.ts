import type { Time } from "../../../runtime/backends/access.js";
import type { Thread } from "../../execution/listener.js";
import { INVALID, type Index, type Ref, indexOf, threadOf } from "./refs.js";

interface Table {
  clocks: Int32Array;
  /** How many bytes refer to each entry. It is free at 0. */
  counts: Int32Array;
  latest: Index;
}

/** The ParsnipTables (§3.5). A context switch saves and restores one, so it belongs to its thread. */
export class Tables {
  private readonly tables: (Table | undefined)[] = [];

  constructor(private readonly entries: number) {}

  /** The entry with this clock, or a free one that now has it. A full table evicts nothing, and gives `INVALID`. */
  find(thread: Thread, time: Time): Index {
    const table = (this.tables[thread] ??= { clocks: new Int32Array(this.entries + 1), counts: new Int32Array(this.entries + 1), latest: INVALID });
    const { clocks, counts } = table;
    if (clocks[table.latest] === time) return table.latest;
    let free = INVALID;
    for (let index = this.entries; index > INVALID; index--) {
      if (clocks[index] === time) return (table.latest = index);
      if (counts[index] === 0) free = index;
    }
    if (free !== INVALID) clocks[free] = time;
    return (table.latest = free);
  }

  /** The reference must have an index. */
  clockOf(ref: Ref): Time {
    return this.tables[threadOf(ref)]!.clocks[indexOf(ref)];
  }

  count(ref: Ref, change: number): void {
    if (indexOf(ref) !== INVALID) this.tables[threadOf(ref)]!.counts[indexOf(ref)] += change;
  }
}
