// The state of a simulated thread, and of its attempt at a transaction.
import type { Line } from "../../../runtime/backends/machine/cache.js";
import type { Core } from "../../../runtime/backends/machine/hierarchy.js";
import type { Thread } from "../../execution/listener.js";
import type { Account } from "../figures.js";
import { Activity } from "../timeline.js";
import type { Program } from "../workload/workload.js";
import type { Section } from "./section.js";

export const NO_CORE: Core = -1;

/** Threads in order of arrival. One that is woken tries the same op again. */
export type WaitQueue = SimulatedThread[];

export class SimulatedThread {
  /** The index of its next op, and when that starts. */
  next = 0;
  time = 0;
  core = NO_CORE;
  lastCore = NO_CORE;
  /** Where it waits, and who is charged for that. */
  queue: WaitQueue | undefined = undefined;
  waitsFor: Account | undefined = undefined;
  /** It may skip the wait of its next op. */
  isWaived = false;
  realLocks = 0;
  /** The section that it is in without having taken the locks. */
  section: Section | undefined = undefined;
  attempt: Attempt | undefined = undefined;
  /** How often it has aborted at this place, and how many transactions began before it first tried. */
  aborts = 0;
  age = 0;
  /** The index of the last `Barrier` op at which it arrived. */
  arrivedAt = -1;

  constructor(readonly id: Thread, readonly program: Program) {}

  get activity(): Activity {
    if (this.queue !== undefined) return Activity.Waiting;
    if (this.attempt?.isSpeculative) return Activity.Speculating;
    return this.attempt !== undefined || this.realLocks > 0 ? Activity.Holding : Activity.Running;
  }

  takeWaiver(): boolean {
    const { isWaived } = this;
    this.isWaived = false;
    return isWaived;
  }
}

/** One try at a critical section, or at the code past a barrier. It keeps its core until it ends. */
export class Attempt {
  readonly core: Core;
  /** The op to go back to. */
  readonly start: number;
  readonly startTime: number;
  isAborted = false;
  isIrrevocable = false;
  /** Its read set and write set together, exactly. */
  readonly lines: Line[] = [];
  /** The threads that wait for it to end. */
  readonly blocked: WaitQueue = [];
  /** When each of its waits began and ended. They reach the timeline only if it commits. */
  readonly waits: number[] = [];

  /** With `isBuffered`, its writes stay in its L1 until it commits, and only that cache knows its sets. */
  constructor(readonly thread: SimulatedThread, readonly account: Account, readonly isSpeculative: boolean, readonly isBuffered: boolean) {
    this.core = thread.core;
    this.start = thread.next;
    this.startTime = thread.time;
  }
}
