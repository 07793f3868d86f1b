// The Address Watch Table of Figure 6. Only an entry's line and owner are hardware: the rest is for reports.
import type { Operand } from "../../execution/listener.js";
import type { Origin } from "../../execution/origin.js";
import type { Branch } from "./branch.js";

export class Entry {
  /** The owner's latest write to the place, and its number. */
  ownWrite: Origin = 0.5;
  ownWriteNumber = 0;

  constructor(readonly line: number, readonly operand: Operand, readonly branch: Branch, readonly isHeldLock: boolean) {}

  overlaps(address: number, size: number): boolean {
    return address < this.operand.address + this.operand.size && this.operand.address < address + size;
  }
}

export class WatchTable {
  /** The oldest first. */
  readonly entries: Entry[] = [];
  mostEntries = 0;
  discarded = 0;
  /** How many entries have a line with each remainder, which spares most accesses the search. */
  private readonly counts = new Int32Array(4096);

  constructor(private readonly capacity: number) {}

  mayHold(line: number): boolean {
    return this.counts[line & (this.counts.length - 1)] !== 0;
  }

  add(entry: Entry): void {
    if (this.entries.length === this.capacity) {
      this.discarded++;
      this.tally(this.entries.shift()!, -1);
    }
    this.tally(entry, 1);
    this.mostEntries = Math.max(this.mostEntries, this.entries.push(entry));
  }

  remove(isChosen: (entry: Entry) => boolean): void {
    const { entries } = this;
    let kept = 0;
    for (const entry of entries) {
      if (isChosen(entry)) this.tally(entry, -1);
      else entries[kept++] = entry;
    }
    while (entries.length > kept) entries.pop();
  }

  private tally({ line }: Entry, change: number): void {
    this.counts[line & (this.counts.length - 1)] += change;
  }
}
