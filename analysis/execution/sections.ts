// Keeps critical sections and meetings at barriers well formed, whatever a trace does.
import type { Listener } from "./listener.js";
import { type Origin, originOf } from "./origin.js";
import type { Runner } from "./runners.js";
import { Meeting, type SyncObject } from "./syncs.js";

export class Sections {
  constructor(private readonly listener: Listener) {}

  lock(runner: Runner, lock: SyncObject, origin: Origin): void {
    const { holder } = lock;
    if (holder === runner) return void lock.depth++;
    // Traces of Java have no release for a `wait`.
    if (holder !== undefined && !holder.hasEnded) this.listener.unlock?.(holder.thread, lock, originOf(0, holder.recorded));
    lock.holder = runner;
    lock.depth = 1;
    this.listener.lock?.(runner.thread, lock, origin);
  }

  unlock(runner: Runner, lock: SyncObject, origin: Origin): void {
    if (lock.holder !== runner || --lock.depth > 0) return;
    lock.holder = undefined;
    this.listener.unlock?.(runner.thread, lock, origin);
  }

  arrive(runner: Runner, barrier: SyncObject, origin: Origin): void {
    if (barrier.meeting?.departed !== 0) barrier.meeting = new Meeting();
    this.join(runner, barrier.meeting, origin);
  }

  depart(runner: Runner, { meeting }: SyncObject, origin: Origin): void {
    if (meeting !== undefined) this.leave(runner, meeting, origin);
  }

  arriveAtCounter(runner: Runner, counter: SyncObject, parties: number, origin: Origin): void {
    this.goOn(runner);
    if (counter.meeting === undefined || counter.meeting.arrived === parties) counter.meeting = new Meeting();
    runner.waiting = { meeting: counter.meeting, parties, origin };
    this.join(runner, counter.meeting, origin);
  }

  /** Nothing marks the end of a wait at a hand-made barrier, except that the thread does something else. */
  goOn(runner: Runner): void {
    const { waiting } = runner;
    if (waiting === undefined || waiting.meeting.arrived < waiting.parties) return;
    runner.waiting = undefined;
    this.leave(runner, waiting.meeting, waiting.origin);
  }

  private join({ thread }: Runner, meeting: Meeting, origin: Origin): void {
    this.listener.arrive?.(thread, meeting, origin);
    meeting.arrived++;
  }

  private leave({ thread }: Runner, meeting: Meeting, origin: Origin): void {
    this.listener.depart?.(thread, meeting, origin);
    meeting.departed++;
  }
}
