import { types } from "node:util";
import type { Site } from "../../abi.js";
import { detector } from "../detector.js";
import { heap } from "../heap/current.js";
import type { Address } from "../heap/store.js";
import { type SharedObject, objectOf } from "../objects/shared-object.js";
import { acquire, exclusively, release, sleepUntil, tracedSite, wakeSleepers } from "./monitor.js";
import { definePrimitive } from "./primitive.js";
import { scheduler } from "./scheduler.js";

/** The member on which it was locked, or 0. This slot has the clock too. */
const HOLDER = 0;
const TASK = 1;
const HAS_SLEEPERS = 2;

/** A task may go on in another worker, and is still the holder there. */
function isHeldBy(task: number, slots: Float64Array, fields: Address): boolean {
  return slots[fields + HOLDER] !== 0 && slots[fields + TASK] === task && (task !== 0 || slots[fields + HOLDER] === heap.self);
}

export function isHeldByCaller(mutex: SharedObject): boolean {
  const task = scheduler.currentTask();
  return exclusively(mutex, (slots, fields) => isHeldBy(task, slots, fields));
}

/** Returns 0, or else the member that holds it. */
function tryTake(mutex: SharedObject, task: number, willSleep: boolean, site: Site): number {
  return exclusively(mutex, (slots, fields) => {
    const holder = slots[fields + HOLDER];
    if (holder === 0) {
      acquire(fields + HOLDER, "lock", site);
      heap.members.keepCanaries(heap.self);
      slots[fields + TASK] = task;
      slots[fields + HOLDER] = heap.self;
    } else if (willSleep) {
      if (isHeldBy(task, slots, fields)) throw new Error("lard: this Mutex is already held by the caller, who would wait for ever. Unlock it before locking it again.");
      slots[fields + HAS_SLEEPERS] = 1;
    }
    return holder;
  });
}

function checkAlive(holder: number): void {
  if (heap.members.isDead(holder)) throw new Error("lard: the worker that held this Mutex has died, so what it guards may be half changed. Start again with a new Mutex.");
}

export function lock(mutex: SharedObject, site: Site): void {
  detector?.beforeSync?.("lock");
  const task = scheduler.currentTask();
  const first = tryTake(mutex, task, true, site);
  if (first === 0) return;
  if (first === heap.self) throw new Error("lard: this Mutex is held by other code on this thread, which cannot go on while the caller waits. Unlock it before an await, and before a task ends.");
  let earlier = 0;
  let holder = first;
  sleepUntil(mutex, { primitive: "Mutex", holder: () => heap.members.threadIdOf(holder) }, () => {
    holder = tryTake(mutex, task, true, site);
    // It may have unlocked and then ended, so it counts as dead only if it still holds the lock afterwards.
    if (holder !== 0 && holder === earlier) checkAlive(holder);
    earlier = holder !== 0 && heap.members.isDead(holder) ? holder : 0;
    return holder === 0;
  });
}

export function unlock(mutex: SharedObject, site: Site): void {
  detector?.beforeSync?.("unlock");
  const task = scheduler.currentTask();
  exclusively(mutex, (slots, fields) => {
    if (!isHeldBy(task, slots, fields)) throw new Error("lard: this Mutex is not held by the caller, who therefore cannot unlock it. Lock it first, or use withLock.");
    try {
      release(fields + HOLDER, "lock", site);
    } catch (lateRace) {
      // It came in place of the release, and the next holder must still be ordered after us.
      release(fields + HOLDER, "lock", site);
      throw lateRace;
    } finally {
      slots[fields + HOLDER] = 0;
      if (slots[fields + HAS_SLEEPERS] !== 0) wakeSleepers(mutex);
      slots[fields + HAS_SLEEPERS] = 0;
    }
  });
}

const asyncError = (): TypeError => new TypeError("lard: withLock cannot hold a Mutex across an await. Give it a function that is not async, and await outside.");

/** A lock for tasks. It is not reentrant. Each unlock is ordered before the next lock. */
export class Mutex {
  constructor() {
    initialize(this, [0, 0, 0]);
  }

  /** Blocks the thread until the caller holds the mutex. */
  lock(): void {
    lock(objectOf(this), tracedSite("lock"));
  }

  /** Takes the mutex if it is free. A failure orders nothing. */
  tryLock(): boolean {
    const site = tracedSite("tryLock");
    detector?.beforeSync?.("tryLock", true);
    const take = (): number => tryTake(objectOf(this), scheduler.currentTask(), false, site);
    let holder = take();
    if (holder !== 0 && holder !== heap.self && heap.members.isDead(holder) && (holder = take()) !== 0) checkAlive(holder);
    return holder === 0;
  }

  unlock(): void {
    unlock(objectOf(this), tracedSite("unlock"));
  }

  /** Holds the mutex while `work` runs, and unlocks it even if `work` throws. */
  withLock<Result>(work: () => Result): Result {
    const site = tracedSite("withLock");
    if (typeof work !== "function") throw new TypeError("lard: withLock takes the function to run while the Mutex is held.");
    if (work.constructor !== Function && types.isAsyncFunction(work)) throw asyncError();
    const mutex = objectOf(this);
    lock(mutex, site);
    let result: Result;
    try {
      result = work();
    } catch (error) {
      // A wait inside may have failed to get the mutex back, and that is the error to tell.
      if (isHeldByCaller(mutex)) unlock(mutex, site);
      throw error;
    }
    unlock(mutex, site);
    if (result instanceof Promise) throw asyncError();
    return result;
  }
}

const initialize = definePrimitive(Mutex);
