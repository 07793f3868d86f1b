// The threads of a trace: their numbers in a model, and their forks and joins as releases and acquires.
import type { Time } from "../../runtime/backends/access.js";
import type { Listener, Thread } from "./listener.js";
import { type Origin, originOf } from "./origin.js";
import type { Survey } from "./survey.js";
import type { Meeting, SyncObject, Syncs } from "./syncs.js";

export class Runner {
  /** Its fork, until it has acquired that. */
  start: SyncObject | undefined = undefined;
  /** Its last release, until the last join. */
  exit: SyncObject | undefined = undefined;
  hasEnded = false;
  joins = 0;
  /** The numbers of ended threads that it is ordered after, for those that it forks or for the first to join it. */
  readonly spare: Thread[] = [];
  /** The hand-made barrier that it has yet to leave. */
  waiting: { meeting: Meeting; parties: number; origin: Origin } | undefined = undefined;

  constructor(readonly recorded: number, readonly thread: Thread) {}
}

export class Runners {
  private readonly runners: (Runner | undefined)[] = [];
  private readonly times: Time[] = [];

  constructor(private readonly survey: Survey, private readonly syncs: Syncs, private readonly listener: Listener) {}

  /** Starts the thread if this is the first that it does. */
  get(recorded: number): Runner {
    const runner = (this.runners[recorded] ??= this.add(recorded));
    const { start } = runner;
    if (start === undefined) return runner;
    runner.start = undefined;
    this.listener.acquire?.(runner.thread, start, originOf(0, recorded));
    this.syncs.forget(start);
    return runner;
  }

  timeOf({ thread }: Runner): Time {
    return this.times[thread];
  }

  release({ thread }: Runner, sync: SyncObject, origin: Origin, replaces = false): void {
    this.listener.release?.(thread, sync, origin, replaces);
    this.times[thread]++;
  }

  fork(parent: Runner, recorded: number, origin: Origin): void {
    const child = (this.runners[recorded] = this.add(recorded, parent.spare.pop()));
    this.release(parent, (child.start = this.syncs.create()), origin);
  }

  end(runner: Runner): void {
    this.releaseExit(runner);
    runner.hasEnded = true;
    runner.spare.push(runner.thread);
    this.listener.end?.(runner.thread);
    this.dropExitIfJoined(runner);
  }

  /** `now` counts events. A logical thread may run again after a join, and a terminated worker has not said that it ended. */
  join(joiner: Runner, recorded: number, now: number): void {
    const joined = this.get(recorded);
    if (!joined.hasEnded && (this.survey.lastEvents[recorded] ?? 0) < now) this.end(joined);
    else if (!joined.hasEnded) this.releaseExit(joined);
    this.listener.acquire?.(joiner.thread, joined.exit!, originOf(0, joiner.recorded));
    joined.joins++;
    if (!joined.hasEnded) return;
    for (const thread of joined.spare.splice(0)) joiner.spare.push(thread);
    this.dropExitIfJoined(joined);
  }

  private add(recorded: number, thread: Thread = this.times.push(1) - 1): Runner {
    return new Runner(recorded, thread);
  }

  private releaseExit(runner: Runner): void {
    this.release(runner, (runner.exit ??= this.syncs.create()), originOf(0, runner.recorded));
  }

  private dropExitIfJoined(runner: Runner): void {
    if (runner.joins < (this.survey.joins[runner.recorded] ?? 0)) return;
    this.syncs.forget(runner.exit!);
    runner.exit = undefined;
  }
}
