// Collects ops, thread by thread, into a well-formed workload. An op takes 14 bytes.
import { READ, WRITE } from "../../../runtime/backends/access.js";
import type { Address, Thread } from "../../execution/listener.js";
import { type Origin, originOf, siteOf } from "../../execution/origin.js";
import { Op, type Program, type Workload, type WorkloadBarrier, type WorkloadEpisode, type WorkloadLock } from "./workload.js";

const FIRST_CAPACITY = 16;

const programOf = (length: number): Program => ({
  ops: new Uint8Array(length), operands: new Int32Array(length), sizes: new Uint8Array(length), origins: new Float64Array(length),
});

class Draft {
  /** The locks that the thread holds. */
  readonly held: number[] = [];
  private program = programOf(FIRST_CAPACITY);
  private length = 0;

  add(op: Op, operand: number, size: number, origin: Origin): void {
    if (this.length === this.program.ops.length) this.grow();
    const { ops, operands, sizes, origins } = this.program;
    ops[this.length] = op;
    operands[this.length] = operand;
    sizes[this.length] = size;
    origins[this.length++] = origin;
  }

  /** A signal that nobody awaits orders nothing, so it must not keep a section from being a transaction. */
  finish(isAwaited: Uint8Array): Program {
    const { ops, operands, sizes, origins } = this.program;
    const { length } = this;
    this.length = 0;
    for (let at = 0; at < length; at++) {
      if (ops[at] !== Op.Signal || isAwaited[operands[at]] === 1) this.add(ops[at], operands[at], sizes[at], origins[at]);
    }
    const end = this.length;
    return { ops: ops.subarray(0, end), operands: operands.subarray(0, end), sizes: sizes.subarray(0, end), origins: origins.subarray(0, end) };
  }

  markAwaited(isAwaited: Uint8Array): void {
    const { ops, operands } = this.program;
    for (let at = 0; at < this.length; at++) if (ops[at] === Op.Await) isAwaited[operands[at]] = 1;
  }

  private grow(): void {
    const larger = programOf(Math.ceil(1.5 * this.length));
    for (const column of ["ops", "operands", "sizes", "origins"] as const) larger[column].set(this.program[column]);
    this.program = larger;
  }
}

function addSite(sites: Origin[], origin: Origin): void {
  if (!sites.some((each) => siteOf(each) === siteOf(origin))) sites.push(origin);
}

export class WorkloadBuilder {
  private readonly drafts: Draft[] = [];
  private readonly locks: WorkloadLock[] = [];
  private readonly meetings: { sites: Origin[]; parties: number }[] = [];
  private signals = 0;
  private bytes = 0;

  addLock(address: Address = 0): number {
    return this.locks.push({ address, sites: [], sections: 0 }) - 1;
  }

  addEpisode(): number {
    return this.meetings.push({ sites: [], parties: 0 }) - 1;
  }

  access(thread: Thread, address: Address, size: number, writes: boolean, origin = originOf(0, 0, writes ? WRITE : READ)): void {
    this.bytes = Math.max(this.bytes, address + size);
    this.draftOf(thread).add(writes ? Op.Write : Op.Read, address, size, origin);
  }

  lock(thread: Thread, lock: number, origin: Origin = 0): void {
    const draft = this.draftOf(thread);
    this.locks[lock].sections++;
    addSite(this.locks[lock].sites, origin);
    draft.held.push(lock);
    draft.add(Op.Lock, lock, 0, origin);
  }

  /** Does nothing unless the thread holds the lock. */
  unlock(thread: Thread, lock: number, origin: Origin = 0): void {
    const draft = this.draftOf(thread);
    const index = draft.held.lastIndexOf(lock);
    if (index < 0) return;
    draft.held.splice(index, 1);
    draft.add(Op.Unlock, lock, 0, origin);
  }

  unlockAll(thread: Thread): void {
    for (const lock of this.draftOf(thread).held.toReversed()) this.unlock(thread, lock);
  }

  arrive(thread: Thread, episode: number, origin: Origin = 0): void {
    this.meetings[episode].parties++;
    addSite(this.meetings[episode].sites, origin);
    this.draftOf(thread).add(Op.Barrier, episode, 0, origin);
  }

  /** Returns the signal's number. They rise. */
  signal(thread: Thread, origin: Origin = 0): number {
    this.draftOf(thread).add(Op.Signal, this.signals, 0, origin);
    return this.signals++;
  }

  await(thread: Thread, signal: number, origin: Origin = 0): void {
    this.draftOf(thread).add(Op.Await, signal, 0, origin);
  }

  /** Closes the sections that are still open. The window is the whole of it. */
  finish(): Workload {
    const { drafts, locks, signals, bytes } = this;
    const isAwaited = new Uint8Array(signals);
    for (const [thread, draft] of drafts.entries()) {
      this.unlockAll(thread);
      draft.markAwaited(isAwaited);
    }
    const programs = drafts.map((draft) => draft.finish(isAwaited));
    const total = programs.reduce((sum, { ops }) => sum + ops.length, 0);
    return { programs, locks, ...this.groupEpisodes(), signals, bytes, window: { from: 0, to: total, total } };
  }

  private groupEpisodes(): { barriers: WorkloadBarrier[]; episodes: WorkloadEpisode[] } {
    const barriers: WorkloadBarrier[] = [];
    const indexes = new Map<string, number>();
    const episodes = this.meetings.map(({ sites, parties }) => {
      const key = sites.map(siteOf).sort().join();
      const barrier = indexes.get(key) ?? barriers.push({ sites, episodes: 0 }) - 1;
      indexes.set(key, barrier);
      barriers[barrier].episodes++;
      return { barrier, parties };
    });
    return { barriers, episodes };
  }

  private draftOf(thread: Thread): Draft {
    while (this.drafts.length <= thread) this.drafts.push(new Draft());
    return this.drafts[thread];
  }
}
