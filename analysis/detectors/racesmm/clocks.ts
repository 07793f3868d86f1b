// ThreadVClk and SyncObjVClk, in counters of a fixed width (§3.3.4).
import type { Time } from "../../../runtime/backends/access.js";
import type { Sync, Thread } from "../../execution/listener.js";
import { VectorClocks } from "../../execution/vector-clocks.js";

export class BoundedClocks {
  overflows = 0;
  highestTime = 0;
  threads = 0;
  private clocks = new VectorClocks();
  private readonly released = new Set<Sync>();
  private mostReleased = 0;

  /** An overflow restarts every clock, so `onOverflow` must drop every time that was kept. */
  constructor(private readonly bits: number, private readonly onOverflow: () => void) {}

  get metadataBytes(): number {
    return Math.ceil((this.bits * this.threads * (this.threads + this.mostReleased)) / 8);
  }

  /** Counts it among the threads that need a clock. */
  include(thread: Thread): void {
    if (thread >= this.threads) this.threads = thread + 1;
  }

  timeOf(thread: Thread): Time {
    this.include(thread);
    return this.clocks.timeOf(thread);
  }

  covers(thread: Thread, other: Thread, time: Time): boolean {
    return this.clocks.covers(thread, other, time);
  }

  acquire(thread: Thread, sync: Sync): void {
    this.clocks.acquire(thread, sync);
  }

  release(thread: Thread, sync: Sync, replaces: boolean): void {
    this.clocks.release(thread, sync, replaces);
    this.mostReleased = Math.max(this.mostReleased, this.released.add(sync).size);
    const time = this.timeOf(thread);
    if (time < 2 ** this.bits) this.highestTime = Math.max(this.highestTime, time);
    else this.overflow();
  }

  forget(sync: Sync): void {
    this.clocks.forget(sync);
    this.released.delete(sync);
  }

  private overflow(): void {
    this.overflows++;
    this.clocks = new VectorClocks();
    this.onOverflow();
  }
}
