// Vector clocks for the order that holds in every schedule. Their user passes on messages, forks, joins and barriers, and
// leaves out who happened to take a lock first. All threads count in one time, so a past access needs only one number.
import type { Time } from "../../runtime/backends/access.js";
import type { Episode, Sync, Thread } from "../execution/listener.js";
import { joinClocks } from "../execution/vector-clocks.js";

/** It never changes, so it can be kept. */
export type Clock = readonly Time[];

/** A stretch of a thread, as far as order goes. */
export interface Moment {
  readonly thread: Thread;
  readonly time: Time;
  readonly clock: Clock;
}

export const covers = (clock: Clock, thread: Thread, time: Time): boolean => thread < clock.length && time <= clock[thread];

export const areConcurrent = (a: Moment, b: Moment): boolean => a.thread !== b.thread && !covers(a.clock, b.thread, b.time) && !covers(b.clock, a.thread, a.time);

export class Order {
  /** Advances at each `publish`. */
  now: Time = 1;
  private readonly clocks: (Clock | undefined)[] = [];
  private readonly published = new WeakMap<Sync | Episode, Time[]>();

  clockOf(thread: Thread): Clock {
    return (this.clocks[thread] ??= new Array<Time>(thread + 1).fill(0));
  }

  momentOf(thread: Thread): Moment {
    return { thread, time: this.now, clock: this.clockOf(thread) };
  }

  publish(thread: Thread, through: Sync | Episode): void {
    let clock = this.published.get(through);
    if (clock === undefined) this.published.set(through, (clock = []));
    joinClocks(clock, this.clockOf(thread));
    clock[thread] = this.now++;
  }

  /** Returns whether the thread learned anything. */
  learn(thread: Thread, through: Sync | Episode): boolean {
    const clock = this.clockOf(thread).slice();
    const grew = joinClocks(clock, this.published.get(through) ?? []);
    if (grew) this.clocks[thread] = clock;
    return grew;
  }
}
