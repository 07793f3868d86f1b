// Gives threads cores, and picks the one whose next op is earliest. A waiting thread costs nothing until it is woken.
//
// A thread keeps its core until it blocks or ends. Those without one take turns in order of arrival, at no cost but that
// of a cold cache.
import type { Core } from "../../../runtime/backends/machine/hierarchy.js";
import type { Account } from "../figures.js";
import { Activity, type TimelineRecorder } from "../timeline.js";
import { NO_CORE, type SimulatedThread, type WaitQueue } from "./thread.js";

export class Scheduler {
  /** When the op that is being simulated started. */
  now = 0;
  /** The picked thread may go on, with nothing else to see to, for as long as its time is no later than this. */
  horizon = 0;
  /** The threads on cores that are not waiting. The earliest is last. */
  private readonly runnable: SimulatedThread[] = [];
  private picked: SimulatedThread | undefined = undefined;
  /** The one that has been idle longest is first. */
  private readonly idle: Core[];
  private readonly ready: SimulatedThread[] = [];
  private readonly freeAt: Float64Array;

  constructor(cores: number, private readonly timeline: TimelineRecorder) {
    this.idle = Array.from({ length: cores }, (_, core) => core);
    this.freeAt = new Float64Array(cores);
  }

  /** Whether some thread could run if it had a core. */
  get isCrowded(): boolean {
    return this.ready.length > 0;
  }

  pick(): SimulatedThread | undefined {
    const { runnable, picked } = this;
    if (picked !== undefined) this.enqueue(picked);
    this.picked = runnable.pop();
    this.horizon = runnable.length === 0 ? Infinity : runnable[runnable.length - 1].time;
    return this.picked;
  }

  /** Has the picked thread wait on its core. */
  stall(thread: SimulatedThread, queue: WaitQueue, account: Account | undefined): void {
    queue.push(thread);
    thread.queue = queue;
    thread.waitsFor = account;
    this.note(thread);
    this.unpick();
  }

  /** Has the picked thread wait, and give up its core. */
  block(thread: SimulatedThread, queue: WaitQueue, account: Account | undefined): void {
    this.stall(thread, queue, account);
    this.vacate(thread);
  }

  end(thread: SimulatedThread): void {
    this.timeline.mark(thread.id, thread.time, Activity.None);
    this.unpick();
    this.vacate(thread);
  }

  /** Lets a thread go on at `time`, if it waits or has yet to start. */
  wake(thread: SimulatedThread, time: number): void {
    const { queue, attempt } = thread;
    queue?.splice(queue.lastIndexOf(thread), 1);
    const end = Math.max(thread.time, time);
    if (thread.waitsFor !== undefined) thread.waitsFor.waitCycles += end - thread.time;
    attempt?.waits.push(thread.time, end);
    thread.queue = thread.waitsFor = undefined;
    thread.time = end;
    if (thread.core !== NO_CORE) return this.resume(thread);
    if (this.idle.length === 0) {
      this.ready.push(thread);
      this.horizon = -1;
      return;
    }
    const [core] = this.idle.splice(Math.max(0, this.idle.indexOf(thread.lastCore)), 1);
    this.dispatch(thread, core);
  }

  wakeAll(queue: WaitQueue, time: number): void {
    // Each is then taken from the end of the queue, which may be long.
    queue.reverse();
    while (queue.length > 0) this.wake(queue[queue.length - 1], time);
  }

  /** Stops a thread that has a core, waiting or not, and charges it the time that `handler` adds. */
  interrupt(thread: SimulatedThread, handler: () => void): void {
    if (thread.queue !== undefined) this.wake(thread, this.now);
    if (thread === this.picked) return handler();
    this.runnable.splice(this.runnable.indexOf(thread), 1);
    handler();
    this.resume(thread);
  }

  /** Tells the timeline what the thread does now. An attempt is told of when its fate is known. */
  note(thread: SimulatedThread): void {
    if (thread.attempt === undefined) this.timeline.mark(thread.id, thread.time, thread.activity);
  }

  private dispatch(thread: SimulatedThread, core: Core): void {
    thread.core = thread.lastCore = core;
    thread.time = Math.max(thread.time, this.freeAt[core]);
    this.resume(thread);
  }

  private resume(thread: SimulatedThread): void {
    this.note(thread);
    this.enqueue(thread);
    this.horizon = Math.min(this.horizon, thread.time);
  }

  private vacate(thread: SimulatedThread): void {
    const { core } = thread;
    thread.core = NO_CORE;
    this.freeAt[core] = thread.time;
    if (this.ready.length > 0) this.dispatch(this.ready.shift()!, core);
    else this.idle.push(core);
  }

  private unpick(): void {
    this.picked = undefined;
    this.horizon = -1;
  }

  private enqueue(thread: SimulatedThread): void {
    const { runnable } = this;
    let at = runnable.length;
    for (; at > 0 && runnable[at - 1].time <= thread.time; at--) runnable[at] = runnable[at - 1];
    runnable[at] = thread;
  }
}
