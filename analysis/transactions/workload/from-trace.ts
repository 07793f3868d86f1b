// Turns a recorded run into a workload. It keeps what the threads did and what they had to wait for, and drops how they
// waited: every access to the cell of a lock or a barrier, repeated polls of a flag, and the order of waiter lists.
//
// A lock becomes mutual exclusion in any order, and a barrier waits for all its parties. Any other acquire waits for the
// releases that it saw in the trace, so the updates of an atomic counter keep their recorded order.
import { DATA_LIMIT } from "../../execution/address-space.js";
import type { Execution } from "../../execution/index.js";
import { type Access, type Address, type Episode, type Listener, Role, type Sync, type Thread } from "../../execution/listener.js";
import type { Origin } from "../../execution/origin.js";
import { WorkloadBuilder } from "./builder.js";
import type { Workload } from "./workload.js";

/** About 170 MB of ops. */
const MOST_STEPS = 12_000_000;

class ThreadState {
  /** By thread, the latest of its signals that this one has awaited. */
  readonly awaited = new Map<Thread, number>();
  /** The cells that it has read atomically since it last did anything else. */
  readonly polled = new Set<Address>();
  isAtBarrier = false;
}

const isWaiterList = ({ role, address }: Sync): boolean => role !== Role.Message && address >= DATA_LIMIT;
const isLockOrBarrier = (role: Role | undefined): boolean => role === Role.Lock || role === Role.Barrier;

class Transcriber implements Listener {
  readonly builder = new WorkloadBuilder();
  /** Counts the same whatever the window is. */
  steps = 0;
  private readonly threads: (ThreadState | undefined)[] = [];
  private readonly locks = new Map<Sync, number>();
  private readonly episodes = new WeakMap<Episode, number>();
  /** What an acquire would see: by thread, its signal, or -1 for one outside the window. */
  private readonly releases = new Map<Sync, Map<Thread, number>>();

  constructor(private readonly execution: Execution, private readonly from: number, private readonly to: number) {}

  access({ thread, address, size, writes, origin }: Access): void {
    this.goOn(thread);
    if (this.takeStep()) this.builder.access(thread, address, size, writes, origin);
  }

  atomic(access: Access): void {
    const { thread, address, size, writes, origin } = access;
    const { polled, isAtBarrier } = this.stateOf(thread);
    if (isAtBarrier || isLockOrBarrier(this.execution.survey.atomicCells.get(address)?.role)) return;
    if (writes) return this.access(access);
    if (polled.has(address)) return;
    polled.add(address);
    if (this.takeStep()) this.builder.access(thread, address, size, false, origin);
  }

  acquire(thread: Thread, sync: Sync, origin: Origin): void {
    if (!isWaiterList(sync)) this.wake(thread, sync, origin);
  }

  release(thread: Thread, sync: Sync, origin: Origin, replaces: boolean): void {
    if (!isWaiterList(sync)) this.signal(thread, sync, origin, replaces);
  }

  notify(thread: Thread, list: Sync, origin: Origin): void {
    this.signal(thread, list, origin, true);
  }

  wake(thread: Thread, sync: Sync, origin: Origin): void {
    const seen = this.releases.get(sync);
    if (seen === undefined || !this.orders(thread, sync)) return;
    const { awaited } = this.stateOf(thread);
    for (const [other, signal] of seen) {
      if (other === thread || signal <= (awaited.get(other) ?? -1)) continue;
      awaited.set(other, signal);
      if (this.isInWindow) this.builder.await(thread, signal, origin);
    }
  }

  forget(sync: Sync): void {
    this.releases.delete(sync);
    this.locks.delete(sync);
  }

  lock(thread: Thread, sync: Sync, origin: Origin): void {
    this.goOn(thread);
    if (!this.takeStep()) return;
    if (!this.locks.has(sync)) this.locks.set(sync, this.builder.addLock(sync.address));
    this.builder.lock(thread, this.locks.get(sync)!, origin);
  }

  unlock(thread: Thread, sync: Sync, origin: Origin): void {
    const lock = this.locks.get(sync);
    if (this.takeStep() && lock !== undefined) this.builder.unlock(thread, lock, origin);
  }

  arrive(thread: Thread, episode: Episode, origin: Origin): void {
    this.goOn(thread);
    this.stateOf(thread).isAtBarrier = true;
    if (!this.takeStep()) return;
    if (!this.episodes.has(episode)) this.episodes.set(episode, this.builder.addEpisode());
    this.builder.arrive(thread, this.episodes.get(episode)!, origin);
  }

  depart(thread: Thread): void {
    this.goOn(thread);
  }

  end(thread: Thread): void {
    this.goOn(thread);
    this.builder.unlockAll(thread);
  }

  /** Memory that is allocated anew is in the same lines as before. */
  clear(): void {}

  private signal(thread: Thread, sync: Sync, origin: Origin, replaces: boolean): void {
    if (!this.orders(thread, sync)) return;
    let seen = this.releases.get(sync);
    if (seen === undefined) this.releases.set(sync, (seen = new Map<Thread, number>()));
    const { awaited } = this.stateOf(thread);
    // Whoever awaits this signal also comes after those that this thread has awaited.
    for (const [other, signal] of seen) if (replaces || signal <= (awaited.get(other) ?? -1)) seen.delete(other);
    seen.set(thread, this.takeStep() ? this.builder.signal(thread, origin) : -1);
  }

  private orders(thread: Thread, { role }: Sync): boolean {
    return role === Role.Message || !(isLockOrBarrier(role) || this.stateOf(thread).isAtBarrier);
  }

  private goOn(thread: Thread): void {
    const state = this.stateOf(thread);
    state.isAtBarrier = false;
    if (state.polled.size > 0) state.polled.clear();
  }

  private get isInWindow(): boolean {
    return this.steps >= this.from && this.steps < this.to;
  }

  /** Says whether the step is to be kept. */
  private takeStep(): boolean {
    const { isInWindow } = this;
    this.steps++;
    return isInWindow;
  }

  private stateOf(thread: Thread): ThreadState {
    return (this.threads[thread] ??= new ThreadState());
  }
}

function transcribe(execution: Execution, from: number, to: number): Workload {
  const transcriber = new Transcriber(execution, from, to);
  execution.play(transcriber);
  const total = transcriber.steps;
  return { ...transcriber.builder.finish(), window: { from, to: Math.min(to, total), total } };
}

/** Of a run with more than `mostSteps`, it keeps that many from the middle, away from setting up and winding down. */
export function workloadOf(execution: Execution, mostSteps = MOST_STEPS): Workload {
  // A trace of few events can still be too long, since a range is a step for each line.
  const first = transcribe(execution, 0, execution.survey.events > mostSteps ? 0 : mostSteps);
  const { to, total } = first.window;
  if (to === total) return first;
  const from = Math.max(0, Math.floor((total - mostSteps) / 2));
  return transcribe(execution, from, from + mostSteps);
}
