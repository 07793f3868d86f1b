// What each thread spent its time on, in a bounded number of slices that widen as the run goes on.
import type { Thread } from "../execution/listener.js";

/** `holding` is a real lock or a transaction that commits, and `speculating` is speculation that commits. */
export const ACTIVITIES = ["running", "holding", "waiting", "aborted", "speculating"] as const;

/** An index of `ACTIVITIES`. */
export const enum Activity {
  Running,
  Holding,
  Waiting,
  Aborted,
  Speculating,
  /** Before a thread starts, and after it ends. */
  None,
}

export interface Timeline {
  readonly slices: number;
  readonly sliceCycles: number;
  /** By thread, the cycles of each activity in each slice, at `slice * ACTIVITIES.length + activity`. */
  readonly threads: readonly Float64Array[];
}

const KINDS = ACTIVITIES.length;
/** Threads share the total, within the bounds for each. */
const SLICES = { total: 2 ** 16, fewest: 8, most: 256 };

export class TimelineRecorder {
  private readonly slices: number;
  private sliceCycles = 1;
  private readonly threads: Float64Array[];
  private readonly activities: Uint8Array;
  private readonly since: Float64Array;

  constructor(threads: number) {
    this.slices = Math.max(SLICES.fewest, Math.min(SLICES.most, 2 * Math.floor(SLICES.total / threads / 2)));
    this.threads = Array.from({ length: threads }, () => new Float64Array(this.slices * KINDS));
    this.activities = new Uint8Array(threads).fill(Activity.None);
    this.since = new Float64Array(threads);
  }

  /** From this time on, the thread does this. Its times must not fall. */
  mark(thread: Thread, time: number, activity: Activity): void {
    const earlier: Activity = this.activities[thread];
    if (earlier === activity) return;
    if (earlier !== Activity.None) this.add(this.threads[thread], this.since[thread], time, earlier);
    this.activities[thread] = activity;
    this.since[thread] = time;
  }

  finish(cycles: number): Timeline {
    const slices = Math.min(this.slices, Math.ceil(cycles / this.sliceCycles));
    return { slices, sliceCycles: this.sliceCycles, threads: this.threads.map((cells) => cells.subarray(0, slices * KINDS)) };
  }

  private add(cells: Float64Array, from: number, to: number, activity: Activity): void {
    while (to > this.slices * this.sliceCycles) this.widen();
    const { sliceCycles } = this;
    for (let slice = Math.floor(from / sliceCycles); slice * sliceCycles < to; slice++) {
      cells[slice * KINDS + activity] += Math.min(to, (slice + 1) * sliceCycles) - Math.max(from, slice * sliceCycles);
    }
  }

  private widen(): void {
    this.sliceCycles *= 2;
    for (const cells of this.threads) {
      const half = cells.length / 2;
      for (let at = 0; at < half; at++) {
        const first = 2 * at - (at % KINDS);
        cells[at] = cells[first] + cells[first + KINDS];
      }
      cells.fill(0, half);
    }
  }
}
