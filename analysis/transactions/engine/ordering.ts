// The waits that no plan reorders: for the other parties of a barrier, and for a signal.
import type { Account } from "../figures.js";
import { Op, type Workload } from "../workload/workload.js";
import { BARRIER_WORDS, type Memory } from "./memory.js";
import type { Scheduler } from "./scheduler.js";
import type { SimulatedThread, WaitQueue } from "./thread.js";

/** The threads that wait for each of many events, most of which nobody is waiting for. */
class Waiters {
  private readonly queues = new Map<number, WaitQueue>();

  constructor(private readonly scheduler: Scheduler) {}

  of(event: number): WaitQueue {
    if (!this.queues.has(event)) this.queues.set(event, []);
    return this.queues.get(event)!;
  }

  wake(event: number, time: number): void {
    const queue = this.queues.get(event);
    if (queue === undefined) return;
    this.queues.delete(event);
    this.scheduler.wakeAll(queue, time);
  }
}

export class Ordering {
  readonly atBarrier: Waiters;
  private readonly forSignal: Waiters;
  /** By episode. */
  private readonly missing: Int32Array;
  private readonly isSignalled: Uint8Array;

  constructor(private readonly scheduler: Scheduler, private readonly memory: Memory, private readonly workload: Workload) {
    this.atBarrier = new Waiters(scheduler);
    this.forSignal = new Waiters(scheduler);
    this.missing = Int32Array.from(workload.episodes, ({ parties }) => parties);
    this.isSignalled = new Uint8Array(workload.signals);
  }

  /** A thread that begins by waiting, as for its fork, does not exist until then. */
  start(thread: SimulatedThread): void {
    const { ops, operands } = thread.program;
    if (ops[0] === Op.Await) (thread.queue = this.forSignal.of(operands[0])).push(thread);
    else if (ops.length > 0) this.scheduler.wake(thread, 0);
  }

  signal(thread: SimulatedThread, signal: number): void {
    this.isSignalled[signal] = 1;
    this.forSignal.wake(signal, thread.time);
  }

  /** Returns false if the thread has to wait. */
  await(thread: SimulatedThread, signal: number): boolean {
    if (thread.takeWaiver() || this.isSignalled[signal] === 1) return true;
    this.scheduler.block(thread, this.forSignal.of(signal), undefined);
    return false;
  }

  arrive(thread: SimulatedThread, episode: number): void {
    this.memory.touch(thread, this.workload.episodes[episode].barrier, BARRIER_WORDS, true);
    if (--this.missing[episode] === 0) this.atBarrier.wake(episode, thread.time);
  }

  haveAllArrived(episode: number): boolean {
    return this.missing[episode] === 0;
  }

  /** Returns false if the thread has to wait. */
  depart(thread: SimulatedThread, episode: number, account: Account): boolean {
    if (!thread.takeWaiver() && !this.haveAllArrived(episode)) {
      this.scheduler.block(thread, this.atBarrier.of(episode), account);
      return false;
    }
    this.memory.touch(thread, this.workload.episodes[episode].barrier, BARRIER_WORDS, false);
    return true;
  }
}
