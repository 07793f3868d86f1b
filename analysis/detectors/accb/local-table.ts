// What one thread has accessed in its current epoch (§4.2).
import type { Line } from "../../../runtime/backends/machine/cache.js";
import { Coherence, type Core } from "../../../runtime/backends/machine/hierarchy.js";
import { Sighting } from "../sighting.js";

export class Entry extends Sighting {
  line: Line = 0;
  /** Modified after a write, Shared after reads alone, and Invalid if there is nothing to check. */
  expected = Coherence.Invalid;
}

export class LocalTable {
  /** The first `size` are in use, and the rest wait for a later epoch. */
  readonly entries: Entry[] = [];
  private readonly byLine = new Map<Line, Entry>();

  constructor(readonly core: Core) {}

  get size(): number {
    return this.byLine.size;
  }

  find(line: Line): Entry | undefined {
    return this.byLine.get(line);
  }

  add(line: Line): Entry {
    const entry = (this.entries[this.size] ??= new Entry());
    entry.line = line;
    entry.expected = Coherence.Invalid;
    this.byLine.set(line, entry);
    return entry;
  }

  clear(): void {
    this.byLine.clear();
  }
}
