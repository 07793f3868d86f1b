// The access histories in the caches (§2.3), and the two timestamps that stand for all that has left them (§2.5).
import type { Line } from "../../../runtime/backends/machine/cache.js";
import { Coherence, type CoherenceObserver, type Core } from "../../../runtime/backends/machine/hierarchy.js";
import { WordBits, type Words } from "../word-bits.js";
import type { Clock } from "./order-log.js";

export const NEVER: Clock = -Infinity;

/** In place of some words, a check filter bit (§2.7.2). It outlasts a change of timestamp. */
export const WHOLE_LINE: Words = -1;

export class Stamp extends WordBits {
  timestamp = NEVER;
}

export class History {
  /** The latest first. */
  readonly stamps: Stamp[];
  /** What may be accessed at the latest timestamp with no race check. */
  mayRead: Words = 0;
  mayWrite: Words = 0;

  constructor(timestamps: number) {
    this.stamps = Array.from({ length: timestamps }, () => new Stamp());
  }

  needsCheck(words: Words, writes: boolean, clock: Clock): boolean {
    const allowed = writes ? this.mayWrite : this.mayRead;
    return allowed !== WHOLE_LINE && (this.stamps[0].timestamp !== clock || (words & ~allowed) !== 0);
  }
}

export class Histories implements CoherenceObserver {
  readonly byCore: Map<Line, History>[];
  readonly memory = { read: NEVER, write: NEVER };
  memoryUpdates = 0;
  displacedTimestamps = 0;
  evictions = 0;
  /** None is ever freed, so this is also the most that were in use at once. */
  allocated = 0;
  private readonly spare: History[] = [];

  constructor(cores: number, private readonly timestamps: number) {
    this.byCore = Array.from({ length: cores }, () => new Map<Line, History>());
  }

  add(core: Core, line: Line): History {
    if (this.spare.length === 0) this.allocated++;
    const history = this.spare.pop() ?? new History(this.timestamps);
    this.byCore[core].set(line, history);
    return history;
  }

  /** The line's stamp for `clock`, which displaces the oldest if it is new. */
  stamp(history: History, clock: Clock): Stamp {
    const { stamps } = history;
    if (stamps[0].timestamp === clock) return stamps[0];
    const stamp = stamps[stamps.length - 1];
    for (let at = stamps.length - 1; at > 0; at--) stamps[at] = stamps[at - 1];
    if (stamp.timestamp !== NEVER) this.displacedTimestamps++;
    this.retire(stamp);
    stamp.timestamp = clock;
    if (history.mayRead !== WHOLE_LINE) history.mayRead = 0;
    if (history.mayWrite !== WHOLE_LINE) history.mayWrite = 0;
    return (stamps[0] = stamp);
  }

  downgraded(core: Core, line: Line, _: number, state: Coherence): void {
    if (state === Coherence.Invalid) this.remove(core, line);
    else this.byCore[core].get(line)!.mayWrite = 0;
  }

  leftCore(core: Core, line: Line): void {
    this.evictions++;
    this.remove(core, line);
  }

  private remove(core: Core, line: Line): void {
    const history = this.byCore[core].get(line)!;
    for (const stamp of history.stamps) this.retire(stamp);
    history.mayRead = history.mayWrite = 0;
    this.byCore[core].delete(line);
    this.spare.push(history);
  }

  private retire(stamp: Stamp): void {
    const { memory } = this;
    const raisesRead = stamp.reads !== 0 && stamp.timestamp > memory.read;
    const raisesWrite = stamp.writes !== 0 && stamp.timestamp > memory.write;
    if (raisesRead) memory.read = stamp.timestamp;
    if (raisesWrite) memory.write = stamp.timestamp;
    if (raisesRead || raisesWrite) this.memoryUpdates++;
    stamp.reset();
    stamp.timestamp = NEVER;
  }
}
