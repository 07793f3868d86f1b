// Real locks, handed over in order of arrival, and their elision by transactions.
//
// A section that is elided shares all its locks from its start, and a real holder excludes those who share. So the two
// never overlap, and no transaction waits for a lock once it has begun.
import type { Account } from "../figures.js";
import { LOCK_WORDS, type Memory } from "./memory.js";
import type { Scheduler } from "./scheduler.js";
import type { Section } from "./section.js";
import type { SimulatedThread, WaitQueue } from "./thread.js";

class Lock {
  /** More than one only after a waiver. */
  holders = 0;
  eliders = 0;
  /** It has been handed to this thread, which has yet to run. */
  heir: SimulatedThread | undefined = undefined;
  readonly toTake: WaitQueue = [];
  readonly toElide: WaitQueue = [];

  get isWanted(): boolean {
    return this.holders > 0 || this.heir !== undefined || this.toTake.length > 0;
  }
}

export class Locks {
  private readonly locks: Lock[];

  constructor(private readonly scheduler: Scheduler, private readonly memory: Memory, private readonly accounts: readonly Account[]) {
    this.locks = accounts.map(() => new Lock());
  }

  /** Returns false if the thread has to wait. */
  take(thread: SimulatedThread, index: number): boolean {
    const lock = this.locks[index];
    const isWaived = thread.takeWaiver();
    if (lock.heir === thread) lock.heir = undefined;
    else if (!isWaived && (lock.isWanted || lock.eliders > 0)) {
      this.scheduler.block(thread, lock.toTake, this.accounts[index]);
      return false;
    }
    lock.holders++;
    thread.realLocks++;
    this.scheduler.note(thread);
    this.memory.touch(thread, index, LOCK_WORDS, true);
    return true;
  }

  release(thread: SimulatedThread, index: number): void {
    this.memory.touch(thread, index, LOCK_WORDS, true);
    this.locks[index].holders--;
    thread.realLocks--;
    this.scheduler.note(thread);
    this.handOver(this.locks[index], thread.time);
  }

  /** One of a section's locks that some thread holds or waits for. */
  obstacleTo({ locks }: Section): number | undefined {
    return locks.find((index) => this.locks[index].isWanted);
  }

  /** Returns false if the thread has to wait. */
  elide(thread: SimulatedThread, section: Section): boolean {
    const obstacle = thread.takeWaiver() ? undefined : this.obstacleTo(section);
    if (obstacle !== undefined) {
      this.scheduler.block(thread, this.locks[obstacle].toElide, this.accounts[obstacle]);
      return false;
    }
    for (const index of section.locks) this.locks[index].eliders++;
    thread.section = section;
    return true;
  }

  /** Ends the thread's elided section, if it is in one. */
  leave(thread: SimulatedThread, time: number): void {
    for (const index of thread.section?.locks ?? []) {
      this.locks[index].eliders--;
      this.handOver(this.locks[index], time);
    }
    thread.section = undefined;
  }

  private handOver(lock: Lock, time: number): void {
    if (!lock.isWanted) return this.scheduler.wakeAll(lock.toElide, time);
    if (lock.holders > 0 || lock.eliders > 0 || lock.heir !== undefined) return;
    lock.heir = lock.toTake[0];
    this.scheduler.wake(lock.heir, time);
  }
}
