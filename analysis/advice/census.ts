// The first playing of a trace for advice: which locks and barriers there are, and where the accesses go.
import type { Execution } from "../execution/index.js";
import { type Access, type Address, type Episode, type Listener, Role, type Sync, type Thread } from "../execution/listener.js";
import { type Origin, recordedThreadOf, siteOf } from "../execution/origin.js";
import { Heat } from "./false-sharing/heat.js";
import { Groups } from "./groups.js";
import { Source } from "./source.js";

/** An STD trace may have a site for each event. */
const COUNTED_SITES = 2 ** 16;

export interface LockUse {
  /** The site that stands for it in `Census.lockGroups`. */
  site: number;
  sections: number;
  /** The first to take it, by its number in the trace. */
  readonly taker: number;
  isShared: boolean;
}

/** Numbers the locks of a playing in the order in which they are first taken, which is the same in every playing. */
export class LockNumbers {
  private readonly numbers = new WeakMap<Sync, number>();
  private count = 0;

  of(lock: Sync): number {
    if (!this.numbers.has(lock)) this.numbers.set(lock, this.count++);
    return this.numbers.get(lock)!;
  }
}

export class Census implements Listener {
  readonly source: Source;
  readonly heat: Heat;
  readonly lockGroups: Groups;
  readonly barrierGroups: Groups;
  /** By `LockNumbers`. */
  readonly locks: LockUse[] = [];
  readonly accessesAt = new Float64Array(COUNTED_SITES);
  accesses = 0;
  private readonly lockNumbers = new LockNumbers();
  private readonly meetings = new WeakMap<Episode, number>();
  /** By thread, the site of the arrival after which it still waits. */
  private readonly waitsAt: (number | undefined)[] = [];
  /** Cells that a barrier's own code changes while it waits, such as a count of sleepers. */
  private readonly barrierCells = new Set<Address>();

  constructor(readonly execution: Execution) {
    this.source = new Source(execution);
    this.heat = new Heat(execution.survey.space.bytes);
    this.lockGroups = new Groups(this.source);
    this.barrierGroups = new Groups(this.source);
    execution.play(this);
    this.lockGroups.conclude();
    this.barrierGroups.conclude();
  }

  /** Whether an atomic at this address is part of a lock or a barrier, and so not data. */
  isMechanism(address: Address): boolean {
    const role = this.execution.survey.atomicCells.get(address)?.role;
    return role === Role.Lock || role === Role.Barrier || this.barrierCells.has(address);
  }

  access(access: Access): void {
    const site = siteOf(access.origin);
    if (this.accessesAt[site] === 0) this.source.noteData(site);
    this.count(access, site);
  }

  atomic(access: Access): void {
    const site = siteOf(access.origin);
    const arrival = this.waitsAt[access.thread];
    if (arrival !== undefined && access.writes && !this.isMechanism(access.address) && this.source.inSameFunction(arrival, site)) this.barrierCells.add(access.address);
    this.count(access, site);
  }

  lock(_thread: Thread, lock: Sync, origin: Origin): void {
    const [site, taker] = [siteOf(origin), recordedThreadOf(origin)];
    const use = (this.locks[this.lockNumbers.of(lock)] ??= { site, sections: 0, taker, isShared: false });
    use.site = this.lockGroups.add(use.site, site);
    use.sections++;
    use.isShared ||= taker !== use.taker;
  }

  arrive(thread: Thread, episode: Episode, origin: Origin): void {
    this.waitsAt[thread] = siteOf(origin);
    this.meetings.set(episode, this.barrierGroups.add(this.meetings.get(episode), siteOf(origin)));
  }

  depart(thread: Thread): void {
    this.waitsAt[thread] = undefined;
  }

  clear(): void {}

  private count(access: Access, site: number): void {
    this.accesses++;
    if (site < COUNTED_SITES) this.accessesAt[site]++;
    this.heat.add(access);
  }
}
