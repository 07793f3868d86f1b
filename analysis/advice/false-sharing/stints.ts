// Cuts each thread into stints, at whatever makes it wait for another, and pairs up the stints that can run side by side.
// So set-up, and threads that take turns, share nothing, and it does not matter how finely the recording interleaved them.
import { type Access, type Episode, type Listener, Role, type Sync, type Thread } from "../../execution/listener.js";
import { Footprint } from "../footprint.js";
import { type Moment, Order, areConcurrent } from "../order.js";
import { BLOCK_BYTES } from "./heat.js";

const MOST_KEPT = 64;
const MOST_KEPT_SPOTS = 2 ** 19;

interface Stint extends Moment {
  readonly footprint: Footprint;
}

class Runner {
  stint: Stint | undefined = undefined;
  readonly locks: Sync[] = [];
  /** The flag that it read last, if it has done nothing since. To read it again is to wait. */
  polled: Sync | undefined = undefined;
  isWaiting = false;
}

export class Stints implements Listener {
  private readonly order = new Order();
  private readonly runners: (Runner | undefined)[] = [];
  private readonly kept: Stint[] = [];
  private keptSpots = 0;

  constructor(private readonly weights: Float32Array, private readonly onPair: (a: Footprint, b: Footprint) => void) {}

  access(access: Access): void {
    const runner = this.runnerOf(access.thread);
    runner.polled = undefined;
    this.add(runner, access);
  }

  atomic(access: Access): void {
    const runner = this.runnerOf(access.thread);
    if (access.writes) runner.polled = undefined;
    // How long a thread spins is the luck of the recording.
    if (access.writes || !runner.isWaiting) this.add(runner, access);
    runner.isWaiting = false;
  }

  acquire(thread: Thread, sync: Sync): void {
    const runner = this.runnerOf(thread);
    if (sync.role !== Role.Message && sync.role !== Role.Condition) {
      runner.isWaiting = runner.polled === sync;
      runner.polled = sync;
    }
    if ((sync.role === Role.Message || (sync.role === Role.Flag && runner.isWaiting)) && this.order.learn(thread, sync)) this.end(thread);
  }

  release(thread: Thread, sync: Sync): void {
    if (sync.role === Role.Message) this.end(thread);
    if (sync.role === Role.Message || sync.role === Role.Flag) this.order.publish(thread, sync);
  }

  arrive(thread: Thread, episode: Episode): void {
    this.end(thread);
    this.order.publish(thread, episode);
  }

  depart(thread: Thread, episode: Episode): void {
    this.end(thread);
    this.order.learn(thread, episode);
  }

  lock(thread: Thread, lock: Sync): void {
    this.runnerOf(thread).locks.push(lock);
  }

  unlock(thread: Thread, lock: Sync): void {
    const { locks } = this.runnerOf(thread);
    locks.splice(locks.indexOf(lock), 1);
  }

  /** Ends the thread's stint. */
  end(thread: Thread): void {
    const runner = this.runnerOf(thread);
    const { stint } = runner;
    if (stint === undefined) return;
    runner.stint = undefined;
    for (const other of this.kept) if (areConcurrent(stint, other)) this.onPair(stint.footprint, other.footprint);
    this.kept.push(stint);
    this.keptSpots += stint.footprint.spots;
    while (this.kept.length > MOST_KEPT || this.keptSpots > MOST_KEPT_SPOTS) this.keptSpots -= this.kept.shift()!.footprint.spots;
  }

  clear(): void {}

  /** Once data has moved, old addresses say nothing of new ones. */
  copy(): void {
    this.finish();
  }

  finish(): void {
    this.runners.forEach((_, thread) => this.end(thread));
    this.kept.length = this.keptSpots = 0;
  }

  private runnerOf(thread: Thread): Runner {
    return (this.runners[thread] ??= new Runner());
  }

  private add(runner: Runner, access: Access): void {
    if (this.weights[Math.floor(access.address / BLOCK_BYTES)] === 0) return;
    (runner.stint ??= { ...this.order.momentOf(access.thread), footprint: new Footprint() }).footprint.add(access, runner.locks[0]);
  }
}
