// The access history buffer (AHB): a cache of histories with nothing behind it.
import { Cache } from "../../../runtime/backends/machine/cache.js";

/** A location: an address divided by the bytes that one entry covers. */
export type Tag = number;

export interface Resettable {
  reset(): void;
}

export interface HistoryBuffer<Entry> {
  readonly evictions: number;
  /** How many entries it needs room for. */
  readonly capacity: number;
  /** As another core looks it up, which does not count as a use. */
  find(tag: Tag): Entry | undefined;
  /** A miss gives an empty entry. It is good until the next `use`. */
  use(tag: Tag): Entry;
  drop(first: Tag, last: Tag): void;
  flush(): void;
}

export class SetAssociativeBuffer<Entry extends Resettable> implements HistoryBuffer<Entry> {
  evictions = 0;
  /** The state of a way is an index into `entries`, and its space is a generation, so that a flush takes one step. */
  private readonly tags: Cache;
  private readonly entries: Entry[] = [];
  private readonly free: number[] = [];
  private generation = 0;

  constructor(readonly capacity: number, ways: number, private readonly create: () => Entry) {
    // Address 0 stands for a miss.
    this.tags = new Cache(new Int32Array(1 + Cache.wordsFor(capacity)), 1, capacity, ways);
  }

  find(tag: Tag): Entry | undefined {
    const way = this.tags.find(tag, this.generation);
    return way === 0 ? undefined : this.entries[this.tags.stateAt(way)];
  }

  use(tag: Tag): Entry {
    const { tags, entries, generation } = this;
    const way = tags.use(tag, generation);
    if (way !== 0) return entries[tags.stateAt(way)];
    const victim = tags.victimFor(tag);
    if (victim !== 0 && tags.spaceAt(victim) === generation) this.evictions++;
    const index = victim !== 0 ? tags.stateAt(victim) : (this.free.pop() ?? entries.push(this.create()) - 1);
    tags.insert(tag, generation, index);
    entries[index].reset();
    return entries[index];
  }

  drop(first: Tag, last: Tag): void {
    for (let tag = first; tag <= last && this.free.length < this.entries.length; tag++) {
      const way = this.tags.find(tag, this.generation);
      if (way === 0) continue;
      this.free.push(this.tags.stateAt(way));
      this.tags.remove(tag, this.generation);
    }
  }

  flush(): void {
    this.generation = (this.generation + 1) | 0;
  }
}

const GROUP_SHIFT = 4;
const IN_GROUP = (1 << GROUP_SHIFT) - 1;

export class UnboundedBuffer<Entry> implements HistoryBuffer<Entry> {
  readonly evictions = 0;
  capacity = 0;
  private size = 0;
  private readonly groups = new Map<number, (Entry | undefined)[]>();

  constructor(private readonly create: () => Entry) {}

  find(tag: Tag): Entry | undefined {
    return this.groups.get(tag >> GROUP_SHIFT)?.[tag & IN_GROUP];
  }

  use(tag: Tag): Entry {
    let group = this.groups.get(tag >> GROUP_SHIFT);
    if (group === undefined) this.groups.set(tag >> GROUP_SHIFT, (group = new Array<Entry | undefined>(IN_GROUP + 1)));
    if (group[tag & IN_GROUP] === undefined) this.capacity = Math.max(this.capacity, ++this.size);
    return (group[tag & IN_GROUP] ??= this.create());
  }

  drop(first: Tag, last: Tag): void {
    for (let tag = first; tag <= last; tag++) {
      const group = this.groups.get(tag >> GROUP_SHIFT);
      if (group === undefined) tag |= IN_GROUP;
      else if (group[tag & IN_GROUP] !== undefined) {
        group[tag & IN_GROUP] = undefined;
        this.size--;
      }
    }
  }

  flush(): void {
    if (this.groups.size > 0) this.groups.clear();
    this.size = 0;
  }
}
