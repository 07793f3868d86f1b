import type { Time } from "../../runtime/backends/access.js";
import type { Sync, Thread } from "./listener.js";

/** Raises `into` to cover `from`, and returns whether it grew. */
export function joinClocks(into: Time[], from: readonly Time[]): boolean {
  let grew = false;
  while (into.length < from.length) into.push(0);
  for (let thread = 0; thread < from.length; thread++) {
    if (from[thread] <= into[thread]) continue;
    into[thread] = from[thread];
    grew = true;
  }
  return grew;
}

/** Happens-before, for a model that passes on its acquires, releases and forgets. */
export class VectorClocks {
  private readonly threads: (Time[] | undefined)[] = [];
  private readonly syncs = new Map<Sync, Time[]>();

  /** The same array for as long as the run lasts. Entries past its end are 0. */
  of(thread: Thread): readonly Time[] {
    return this.clockOf(thread);
  }

  timeOf(thread: Thread): Time {
    return this.clockOf(thread)[thread];
  }

  /** Whether what `other` did at `time` happens before the present of `thread`. */
  covers(thread: Thread, other: Thread, time: Time): boolean {
    const clock = this.clockOf(thread);
    return time <= (other < clock.length ? clock[other] : 0);
  }

  /** The clock that the thread would have if it acquired. */
  after(thread: Thread, sync: Sync): readonly Time[] {
    const clock = this.clockOf(thread).slice();
    joinClocks(clock, this.syncs.get(sync) ?? []);
    return clock;
  }

  /** Returns whether the thread learned anything. */
  acquire(thread: Thread, sync: Sync): boolean {
    const released = this.syncs.get(sync);
    return released !== undefined && joinClocks(this.clockOf(thread), released);
  }

  release(thread: Thread, sync: Sync, replaces: boolean): void {
    const clock = this.clockOf(thread);
    const released = this.syncs.get(sync);
    if (released === undefined || replaces) this.syncs.set(sync, clock.slice());
    else joinClocks(released, clock);
    clock[thread]++;
  }

  /** Starts a new time without a release, after which times no longer match those that `restore` is given. */
  advance(thread: Thread): void {
    this.clockOf(thread)[thread]++;
  }

  forget(sync: Sync): void {
    this.syncs.delete(sync);
  }

  private clockOf(thread: Thread): Time[] {
    return (this.threads[thread] ??= Array.from({ length: thread + 1 }, (_, other) => Number(other === thread)));
  }
}
