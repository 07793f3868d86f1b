// Which barriers order a conflict. For each, the trace is ordered without it, and any two accesses of different threads
// to a common byte, one of them a write, that had a meeting between them must still be in order. Atomics count as
// accesses, and locks and flags order nothing, since without the barrier they might be reached the other way round.
import type { Time } from "../../../runtime/backends/access.js";
import { type Access, type Address, type Episode, type Listener, Role, type Sync, type Thread } from "../../execution/listener.js";
import { type Origin, originOf, siteOf } from "../../execution/origin.js";
import type { Census } from "../census.js";
import type { Group } from "../groups.js";
import { Order, covers } from "../order.js";
import type { Data } from "../source.js";
import { History } from "./history.js";

/** A conflict that only this barrier orders. */
export interface Witness {
  earlier: Data & { writes: boolean };
  later: Data & { writes: boolean };
}

export class Dependences {
  meetings = 0;
  /** How many of its meetings order a conflict. */
  neededMeetings = 0;
  witness: Witness | undefined = undefined;
  /** What its threads do from a meeting to their next, how much of that conflicts with nothing before the meeting, and how much comes before the first that does. */
  accessesPast = 0;
  independentAccesses = 0;
  leadingAccesses = 0;

  constructor(readonly group: Group) {}
}

/** The run without one barrier. */
interface Trial {
  readonly found: Dependences;
  readonly order: Order;
  isMeetingNeeded: boolean;
  /** The `number` of the last access that needed it. */
  neededBy: number;
}

class Search implements Listener {
  readonly trials: Trial[];
  private readonly history: History;
  private readonly sites = new WeakMap<Episode, number>();
  /** By thread: the meeting that it has left, until it comes to the next. */
  private readonly left: (Episode | undefined)[] = [];
  private readonly past: ({ trial: Trial; isLeading: boolean } | undefined)[] = [];
  private present!: Access;

  constructor(private readonly census: Census, private readonly removed: ReadonlySet<Group>) {
    this.trials = census.barrierGroups.all.map((group) => ({ found: new Dependences(group), order: new Order(), isMeetingNeeded: false, neededBy: 0 }));
    this.history = new History(census.execution.survey.space.bytes);
  }

  /** The same in every trial. */
  private get now(): Time {
    return this.trials[0].order.now;
  }

  access(access: Access): void {
    this.present = access;
    this.history.access(access.thread, access.address, access.size, access.writes, this.now, siteOf(access.origin), this.conflict);
    const past = this.past[access.thread];
    if (past === undefined) return;
    const { found, neededBy } = past.trial;
    found.accessesPast++;
    if (neededBy === access.number) past.isLeading = false;
    else found.independentAccesses++;
    if (past.isLeading) found.leadingAccesses++;
  }

  atomic(access: Access): void {
    if (!this.census.isMechanism(access.address)) this.access(access);
  }

  acquire(thread: Thread, sync: Sync): void {
    if (sync.role === Role.Message) for (const { order } of this.trials) order.learn(thread, sync);
  }

  release(thread: Thread, sync: Sync): void {
    const episode = this.left[thread];
    if (sync.role === Role.Message) this.publish(thread, sync);
    if (sync.role !== Role.Barrier || episode === undefined || episode.departed === episode.arrived) return;
    // The last to come has done some work for all, and only now lets the others go.
    this.publish(thread, episode);
    this.history.metAt = this.now;
  }

  arrive(thread: Thread, episode: Episode, origin: Origin): void {
    this.sites.set(episode, this.census.barrierGroups.better(this.sites.get(episode), siteOf(origin)));
    this.left[thread] = undefined;
    this.publish(thread, episode);
  }

  depart(thread: Thread, episode: Episode): void {
    const group = this.census.barrierGroups.at(this.sites.get(episode)!);
    const own = this.trials[group.index];
    if (episode.departed === 0) {
      own.found.meetings++;
      own.isMeetingNeeded = false;
      this.history.metAt = this.now;
    }
    this.left[thread] = episode;
    this.past[thread] = { trial: own, isLeading: true };
    if (!this.removed.has(group)) for (const trial of this.trials) if (trial !== own) trial.order.learn(thread, episode);
  }

  end(thread: Thread): void {
    this.past[thread] = undefined;
  }

  clear(address: Address, size: number): void {
    this.history.clear(address, size);
  }

  copy(from: Address, to: Address, size: number): void {
    this.history.copy(from, to, size);
  }

  private publish(thread: Thread, through: Sync | Episode): void {
    for (const { order } of this.trials) order.publish(thread, through);
  }

  private readonly conflict = (other: Thread, wrote: boolean, time: Time, site: number): void => {
    const { thread, address, size, writes, origin, number } = this.present;
    for (const trial of this.trials) {
      const { found, order } = trial;
      if (found.meetings === 0 || covers(order.clockOf(thread), other, time)) continue;
      trial.neededBy = number;
      if (trial.isMeetingNeeded) continue;
      trial.isMeetingNeeded = true;
      found.neededMeetings++;
      const { source } = this.census;
      found.witness ??= { earlier: { ...source.dataAt(address, size, originOf(site, 0)), writes: wrote }, later: { ...source.dataAt(address, size, origin), writes } };
    }
  };
}

/** For each group of `census.barrierGroups`, what would be out of order if it went, as well as those that are `removed`. */
export function findDependences(census: Census, removed: ReadonlySet<Group> = new Set()): Dependences[] {
  if (census.barrierGroups.all.length === 0) return [];
  const search = new Search(census, removed);
  census.execution.play(search);
  return search.trials.map(({ found }) => found);
}
