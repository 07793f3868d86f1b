// Stalls (§3.4). A Nacked thread's later steps wait, and so does any thread that acquires what one of them releases.
// The run is thus played in another order with the same happens-before.
import type { Time } from "../../../runtime/backends/access.js";
import { mix } from "../../../runtime/node/explore/dice.js";
import { Role, type Sync, type Thread } from "../../execution/listener.js";
import { NOBODY } from "../../machine/placement.js";
import type { Bus } from "./bus.js";
import type { PacmanConfig } from "./parameters.js";
import { Action, type Step } from "./step.js";

interface Queue {
  first: Step;
  last: Step;
}

const sameTimes = (a: readonly Time[], b: readonly Time[]): boolean => a.length === b.length && a.every((time, thread) => time === b[thread]);

export class Schedule {
  readonly counts = { cycles: 0, watchdog: 0, delayed: 0, mostWaiting: 0 };
  waiting = 0;
  private readonly queues = new Map<Thread, Queue>();
  private readonly oldestReleases = new Map<Sync, Step>();

  constructor(private readonly bus: Bus, private readonly config: PacmanConfig) {}

  isWaiting(thread: Thread): boolean {
    return this.waiting > 0 && this.queues.has(thread);
  }

  /** Takes the next step of the recorded order, which the caller may then overwrite. */
  submit(step: Step): void {
    if (this.isWaiting(step.thread)) {
      this.enqueue(step);
    } else if (this.releaserFor(step) !== NOBODY || !this.bus.perform(step)) {
      this.enqueue(step);
      this.resume();
    } else if (this.waiting > 0 && (step.action === Action.Unlock || step.action === Action.End)) {
      this.resume();
    }
    this.shrinkTo(this.config.queue);
  }

  /** The watchdog of §4, for a section that is very long or never ends. */
  shrinkTo(limit: number): void {
    while (this.waiting > limit) {
      // The oldest step can be waiting for no release.
      const oldest = Array.from(this.queues.values(), ({ first }) => first).reduce((a, b) => (a.number < b.number ? a : b));
      this.counts.watchdog++;
      this.bus.admit(oldest.thread);
      this.resume();
    }
  }

  private resume(): void {
    do {
      for (let queue = this.oldestReady(); queue !== undefined; queue = this.oldestReady()) {
        if (this.bus.perform(queue.first)) this.dequeue(queue);
      }
    } while (this.breakCycle());
  }

  private oldestReady(): Queue | undefined {
    let oldest: Queue | undefined;
    for (const queue of this.queues.values()) {
      if ((oldest === undefined || queue.first.number < oldest.first.number) && this.blockerOf(queue.first.thread) === NOBODY) oldest = queue;
    }
    return oldest;
  }

  private blockerOf(thread: Thread): Thread {
    const queue = this.queues.get(thread);
    if (queue === undefined) return NOBODY;
    const nacker = this.bus.nackerOf(thread);
    return nacker === NOBODY ? this.releaserFor(queue.first) : nacker;
  }

  /** The thread that has yet to make a release which this step acquires. */
  private releaserFor({ action, sync, number }: Step): Thread {
    const release = action === Action.Acquire && this.waiting > 0 ? this.oldestReleases.get(sync!) : undefined;
    return release !== undefined && release.number < number ? release.thread : NOBODY;
  }

  /** §3.4.2. Waits for releases lead back in time, so every cycle has a Nacked thread. Returns whether there was one. */
  private breakCycle(): boolean {
    const cycle = this.findCycle();
    if (cycle === undefined) return false;
    const { bus, counts } = this;
    const nacked = cycle.filter((thread) => bus.nackerOf(thread) !== NOBODY);
    const acquiring = cycle.filter((thread) => this.wantsLock(thread));
    const holder = acquiring.map((thread) => this.blockerOf(thread)).find((thread) => nacked.includes(thread));
    // The table sees Nacks and locks. A section that waits for a flag or a message is the pattern of Figure 7.
    if (cycle.every((thread) => nacked.includes(thread) || acquiring.includes(thread))) counts.cycles++;
    else counts.watchdog++;
    bus.admit(holder ?? nacked[(mix(this.config.seed, counts.cycles) >>> 0) % nacked.length]);
    return true;
  }

  /** The paper's Lock_acquire? bit. */
  private wantsLock(thread: Thread): boolean {
    const { action, sync } = this.queues.get(thread)!.first;
    return action === Action.Lock || (action === Action.Acquire && sync!.role === Role.Lock);
  }

  private findCycle(): Thread[] | undefined {
    if (this.queues.size < 2) return undefined;
    const reached = new Set<Thread>();
    for (const start of this.queues.keys()) {
      const path: Thread[] = [];
      let thread = start;
      for (; thread !== NOBODY && !reached.has(thread); thread = this.blockerOf(thread)) {
        reached.add(thread);
        path.push(thread);
      }
      if (path.includes(thread)) return path.slice(path.indexOf(thread));
    }
    return undefined;
  }

  private enqueue(fleeting: Step): void {
    const { thread, clock } = fleeting;
    const queue = this.queues.get(thread);
    const step = fleeting.copyWith(queue !== undefined && sameTimes(queue.last.clock, clock) ? queue.last.clock : clock.slice());
    if (queue === undefined) this.queues.set(thread, { first: step, last: step });
    else queue.last = queue.last.next = step;
    this.counts.delayed++;
    this.counts.mostWaiting = Math.max(this.counts.mostWaiting, ++this.waiting);
    if (step.action !== Action.Release) return;
    const oldest = this.oldestReleases.get(step.sync!);
    if (oldest === undefined) return void this.oldestReleases.set(step.sync!, step);
    step.olderRelease = oldest.olderRelease;
    step.newerRelease = oldest;
    oldest.olderRelease = step.olderRelease.newerRelease = step;
  }

  private dequeue(queue: Queue): void {
    const step = queue.first;
    this.waiting--;
    if (step.next === undefined) this.queues.delete(step.thread);
    else queue.first = step.next;
    if (step.action !== Action.Release) return;
    const { olderRelease, newerRelease } = step;
    olderRelease.newerRelease = newerRelease;
    newerRelease.olderRelease = olderRelease;
    if (newerRelease === step) this.oldestReleases.delete(step.sync!);
    else if (this.oldestReleases.get(step.sync!) === step) this.oldestReleases.set(step.sync!, newerRelease);
  }
}
