// The life of a transaction, whatever the scheme: begin, stall, commit, abort and retry.
import type { Line } from "../../../runtime/backends/machine/cache.js";
import type { Account } from "../figures.js";
import type { Scheme } from "../schemes/scheme.js";
import { Activity, type TimelineRecorder } from "../timeline.js";
import type { Locks } from "./locks.js";
import { type Cores, lowestCore, type Memory } from "./memory.js";
import type { Observer } from "./observer.js";
import type { Scheduler } from "./scheduler.js";
import { Attempt, type SimulatedThread, type WaitQueue } from "./thread.js";

export class Attempts {
  readonly scheme: Scheme;
  /** The cores with an attempt that others must respect. */
  active: Cores = 0;
  private readonly byCore: Attempt[] = [];
  private begun = 0;

  constructor(
    readonly scheduler: Scheduler,
    readonly memory: Memory,
    private readonly locks: Locks,
    private readonly timeline: TimelineRecorder,
    private readonly observer: Observer | undefined,
    createScheme: (attempts: Attempts) => Scheme,
  ) {
    this.scheme = createScheme(this);
  }

  on(cores: Cores): Attempt[] {
    const found: Attempt[] = [];
    for (let rest = cores; rest !== 0; rest &= rest - 1) found.push(this.byCore[lowestCore(rest)]);
    return found;
  }

  begin(thread: SimulatedThread, account: Account, isSpeculative: boolean): void {
    if (thread.aborts === 0) thread.age = this.begun++;
    this.byCore[thread.core] = thread.attempt = new Attempt(thread, account, isSpeculative, isSpeculative || this.scheme.buffersWrites);
    this.active |= 1 << thread.core;
    this.observer?.begin(thread.id, isSpeculative);
  }

  /** Notes an access that is about to be made. */
  track(attempt: Attempt, line: Line, writes: boolean): void {
    if (attempt.isBuffered && attempt.isIrrevocable) return;
    if (this.memory.track(attempt, line, writes) && !attempt.isSpeculative) this.scheme.record?.(attempt, line, writes);
  }

  /** Has the requester wait until the holder has committed, or has undone its writes. */
  stallOn(requester: SimulatedThread, holder: Attempt): void {
    const { account } = requester.attempt ?? holder;
    account.stalls++;
    this.scheduler.stall(requester, holder.blocked, account);
  }

  /** Has an attempt wait for anything else. It can be aborted meanwhile. */
  hold({ thread, account }: Attempt, queue: WaitQueue): false {
    this.scheduler.stall(thread, queue, account);
    return false;
  }

  /** A buffered attempt then needs its sets no more. */
  makeIrrevocable(attempt: Attempt): void {
    attempt.isIrrevocable = true;
    if (attempt.isBuffered) this.memory.clearSets(attempt);
    this.observer?.becomeIrrevocable(attempt.thread.id);
  }

  /** Returns false if the scheme has it wait. */
  commit(attempt: Attempt): boolean {
    if (!this.scheme.mayCommit(attempt)) return false;
    const { thread, account, waits } = attempt;
    const { activity, id } = thread;
    account.commits++;
    if (attempt.isIrrevocable) account.irrevocable++;
    this.observer?.commit(id);
    this.timeline.mark(id, attempt.startTime, activity);
    waits.forEach((time, index) => this.timeline.mark(id, time, index % 2 === 0 ? Activity.Waiting : activity));
    this.release(attempt);
    thread.time += this.memory.config.l1Cycles;
    thread.attempt = undefined;
    thread.aborts = 0;
    this.scheduler.note(thread);
    return true;
  }

  /** A buffered attempt is out of the way at once. Any other keeps its sets until its thread has undone its writes. */
  abort(attempt: Attempt): void {
    if (attempt.isAborted) return;
    attempt.isAborted = true;
    attempt.account.aborts++;
    this.observer?.abort(attempt.thread.id);
    this.scheduler.interrupt(attempt.thread, () => {
      if (!attempt.isBuffered) return this.scheme.undo?.(attempt);
      this.memory.discardWrites(attempt);
      this.release(attempt);
    });
  }

  /** Takes the thread of an aborted attempt back to its start. */
  restart(attempt: Attempt): void {
    const { thread, account, startTime, waits } = attempt;
    if (!attempt.isBuffered) this.release(attempt);
    thread.aborts++;
    thread.time += this.memory.config.l1Cycles + (attempt.isSpeculative ? 0 : (this.scheme.backOff?.(thread) ?? 0));
    const waited = waits.reduce((sum, time, index) => sum + (index % 2 === 0 ? -time : time), 0);
    account.abortedCycles += thread.time - startTime - waited;
    this.timeline.mark(thread.id, startTime, Activity.Aborted);
    thread.attempt = undefined;
    thread.next = attempt.start;
    this.scheduler.note(thread);
  }

  /** Deals with the buffered attempts that the requester's last step has cost a line. */
  settleOverflows(requester: SimulatedThread): void {
    const overflowed = this.on(this.memory.overflowed);
    this.memory.overflowed = 0;
    for (const attempt of overflowed) {
      if (!attempt.isBuffered) continue;
      attempt.account.overflows++;
      if (attempt.isSpeculative || !this.scheme.survivesOverflow?.(attempt, attempt.thread === requester)) this.abort(attempt);
    }
  }

  private release(attempt: Attempt): void {
    const { now } = this.scheduler;
    this.active &= ~(1 << attempt.core);
    this.memory.clearSets(attempt);
    if (!attempt.isSpeculative) this.scheme.end(attempt);
    this.locks.leave(attempt.thread, now);
    this.scheduler.wakeAll(attempt.blocked, now);
  }
}
