// Private L1 and L2 caches and a shared L3, each inclusive of the one above, kept coherent by MESI or MSI.
//
// The state word of a private way is the line's coherence state, and that of an L3 way is a bit for each core that
// holds the line. Nothing here locks: callers take turns.
import type { Address, Heap } from "../../memory/heap.js";
import { fill } from "../../memory/natives.js";
import { Cache, type Line, type Space } from "./cache.js";
import type { HierarchyConfig } from "./config.js";

export type Core = number;

/** The space of the program's own lines. A model keeps its lines in any other. */
export const DATA: Space = 0;

export const enum Coherence {
  Invalid,
  Shared,
  Exclusive,
  Modified,
}

/** What served an access. `Remote` covers a line that another core holds, and an upgrade from Shared. */
export const enum Level {
  L1,
  L2,
  Remote,
  L3,
  Memory,
}

/** How a model follows the protocol. These are called in the middle of an access, and must not change the caches. */
export interface CoherenceObserver {
  /** A request on the bus has been served. Exclusive becomes Modified without one. */
  granted?(core: Core, line: Line, space: Space, state: Coherence): void;
  /** The request of `requester` has left `core` with the line Shared or Invalid. */
  downgraded?(core: Core, line: Line, space: Space, state: Coherence, requester: Core): void;
  /** A line has left a core's L1 to make room there, and is still in its L2. */
  leftL1?(core: Core, line: Line, space: Space): void;
  /** A line has left a core's private caches to make room, there or in L3. */
  leftCore?(core: Core, line: Line, space: Space): void;
  /** A line has left L3, and so every cache, to make room. */
  leftChip?(line: Line, space: Space): void;
}

const wordsFor = ({ cores, lineBytes, l1Bytes, l2Bytes, l3Bytes }: HierarchyConfig): number =>
  Cache.wordsFor((cores * (l1Bytes + l2Bytes) + l3Bytes) / lineBytes);

const highestCore = (cores: number): Core => 31 - Math.clz32(cores);

export class Hierarchy {
  /** Cycles, by `Level`. */
  readonly latency: readonly number[];
  private readonly l1: Cache[];
  private readonly l2: Cache[];
  private readonly l3: Cache;

  constructor(
    private readonly heap: Heap,
    private readonly address: Address,
    private readonly config: HierarchyConfig,
    private readonly observer: CoherenceObserver = {},
  ) {
    let next = address;
    const cache = (bytes: number, ways: number): Cache => {
      const start = next;
      next += Cache.wordsFor(bytes / config.lineBytes);
      return new Cache(heap.words, start, bytes / config.lineBytes, ways);
    };
    this.l1 = Array.from({ length: config.cores }, () => cache(config.l1Bytes, config.l1Ways));
    this.l2 = Array.from({ length: config.cores }, () => cache(config.l2Bytes, config.l2Ways));
    this.l3 = cache(config.l3Bytes, config.l3Ways);
    this.latency = [config.l1Cycles, config.l2Cycles, config.remoteCycles, config.l3Cycles, config.memoryCycles];
  }

  static create(heap: Heap, config: HierarchyConfig): Address {
    return heap.allocate(wordsFor(config));
  }

  /** Brings a line into a core's L1, Modified for a write. */
  access(core: Core, line: Line, space: Space, write: boolean): Level {
    const l1 = this.l1[core];
    let level = Level.L1;
    let way = l1.use(line, space);
    if (way === 0) {
      const l2 = this.l2[core];
      const outer = l2.use(line, space);
      if (outer === 0) return this.fetch(core, line, space, write);
      level = Level.L2;
      if (this.observer.leftL1 !== undefined) this.tellOfL1Victim(core, line);
      way = l1.insert(line, space, l2.stateAt(outer));
    }
    const state = l1.stateAt(way);
    if (!write || state === Coherence.Modified) return level;
    if (state === Coherence.Shared) return this.upgrade(core, line, space);
    this.setState(core, line, space, Coherence.Modified);
    return level;
  }

  stateOf(core: Core, line: Line, space: Space): Coherence {
    const way = this.l2[core].find(line, space);
    return way === 0 ? Coherence.Invalid : this.l2[core].stateAt(way);
  }

  /** Lowers a core's copy of a line, which it must hold, without telling the observer. */
  surrender(core: Core, line: Line, space: Space, state: Coherence.Shared | Coherence.Invalid): void {
    if (state === Coherence.Shared) return this.setState(core, line, space, state);
    this.drop(core, line, space);
    const home = this.l3.find(line, space);
    this.l3.setStateAt(home, this.l3.stateAt(home) & ~(1 << core));
  }

  /** Drops a line from every cache, without telling the observer. */
  discard(line: Line, space: Space): void {
    const home = this.l3.find(line, space);
    if (home === 0) return;
    for (let rest = this.l3.stateAt(home); rest !== 0; rest ^= 1 << highestCore(rest)) this.drop(highestCore(rest), line, space);
    this.l3.remove(line, space);
  }

  /** Empties every cache, whatever state it was left in, without telling the observer. */
  reset(): void {
    fill(this.heap.words, 0, this.address, this.address + wordsFor(this.config));
  }

  private fetch(core: Core, line: Line, space: Space, write: boolean): Level {
    const { l3 } = this;
    this.makeRoomInCore(core, line);
    let level = Level.L3;
    let home = l3.use(line, space);
    if (home === 0) {
      level = Level.Memory;
      this.makeRoomOnChip(line);
      home = l3.insert(line, space, 0);
    }
    const others = l3.stateAt(home);
    this.snoop(core, others, line, space, write ? Coherence.Invalid : Coherence.Shared);
    l3.setStateAt(home, (write ? 0 : others) | (1 << core));
    const alone = others === 0 && this.config.protocol === "mesi";
    const state = write ? Coherence.Modified : alone ? Coherence.Exclusive : Coherence.Shared;
    this.l2[core].insert(line, space, state);
    if (this.observer.leftL1 !== undefined) this.tellOfL1Victim(core, line);
    this.l1[core].insert(line, space, state);
    this.observer.granted?.(core, line, space, state);
    return others === 0 ? level : Level.Remote;
  }

  private upgrade(core: Core, line: Line, space: Space): Level {
    const home = this.l3.use(line, space);
    this.snoop(core, this.l3.stateAt(home) & ~(1 << core), line, space, Coherence.Invalid);
    this.l3.setStateAt(home, 1 << core);
    this.setState(core, line, space, Coherence.Modified);
    this.observer.granted?.(core, line, space, Coherence.Modified);
    return Level.Remote;
  }

  private snoop(requester: Core, holders: number, line: Line, space: Space, state: Coherence): void {
    for (let rest = holders; rest !== 0; rest ^= 1 << highestCore(rest)) {
      const core = highestCore(rest);
      if (state === Coherence.Invalid) this.drop(core, line, space);
      else if (this.stateOf(core, line, space) === state) continue;
      else this.setState(core, line, space, state);
      this.observer.downgraded?.(core, line, space, state, requester);
    }
  }

  private tellOfL1Victim(core: Core, incoming: Line): void {
    const l1 = this.l1[core];
    const victim = l1.victimFor(incoming);
    if (victim !== 0) this.observer.leftL1!(core, l1.lineAt(victim), l1.spaceAt(victim));
  }

  private makeRoomInCore(core: Core, incoming: Line): void {
    const l2 = this.l2[core];
    const victim = l2.victimFor(incoming);
    if (victim === 0) return;
    const line = l2.lineAt(victim);
    const space = l2.spaceAt(victim);
    this.surrender(core, line, space, Coherence.Invalid);
    this.observer.leftCore?.(core, line, space);
  }

  private makeRoomOnChip(incoming: Line): void {
    const victim = this.l3.victimFor(incoming);
    if (victim === 0) return;
    const line = this.l3.lineAt(victim);
    const space = this.l3.spaceAt(victim);
    for (let rest = this.l3.stateAt(victim); rest !== 0; rest ^= 1 << highestCore(rest)) {
      this.drop(highestCore(rest), line, space);
      this.observer.leftCore?.(highestCore(rest), line, space);
    }
    this.l3.remove(line, space);
    this.observer.leftChip?.(line, space);
  }

  private setState(core: Core, line: Line, space: Space, state: Coherence): void {
    const inner = this.l1[core].find(line, space);
    if (inner !== 0) this.l1[core].setStateAt(inner, state);
    this.l2[core].setStateAt(this.l2[core].find(line, space), state);
  }

  private drop(core: Core, line: Line, space: Space): void {
    this.l1[core].remove(line, space);
    this.l2[core].remove(line, space);
  }
}
