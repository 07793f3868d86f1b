// What a model keeps beside each line of one core's L1. The simulator forgets an invalidated line at once, but a real
// cache keeps its tag until the way is needed, and so does this.
import type { Line } from "../../runtime/backends/machine/cache.js";
import type { L1Config } from "./caches.js";

export const NO_LINE: Line = -1;

export class Way {
  line = NO_LINE;
  /** The model clears this when the simulator invalidates the line. */
  isValid = false;
}

export class StateTable<Entry extends Way> {
  private readonly sets: Entry[][];
  private readonly ways: number;

  /** `onEviction` hears of an entry that is about to lose its line, and must make it ready for another. */
  constructor({ l1Bytes, l1Ways, lineBytes }: L1Config, private readonly create: () => Entry, private readonly onEviction: (entry: Entry) => void) {
    this.sets = Array.from({ length: l1Bytes / lineBytes / l1Ways }, () => []);
    this.ways = l1Ways;
  }

  find(line: Line): Entry | undefined {
    const set = this.setOf(line);
    for (let way = 0; way < set.length; way++) if (set[way].line === line) return set[way];
    return undefined;
  }

  /** For a line that the simulator has granted. It has made room, so some way is empty or invalid. */
  fill(line: Line): Entry {
    const entry = this.find(line) ?? this.vacate(this.setOf(line));
    entry.line = line;
    entry.isValid = true;
    return entry;
  }

  evict(entry: Entry): void {
    this.onEviction(entry);
    entry.line = NO_LINE;
    entry.isValid = false;
  }

  private vacate(set: Entry[]): Entry {
    const empty = set.find(({ line }) => line === NO_LINE);
    if (empty !== undefined) return empty;
    if (set.length < this.ways) return set[set.push(this.create()) - 1];
    const invalid = set.find(({ isValid }) => !isValid)!;
    this.evict(invalid);
    return invalid;
  }

  private setOf(line: Line): Entry[] {
    return this.sets[line & (this.sets.length - 1)];
  }
}
