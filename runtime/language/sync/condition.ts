// Each waiter has a record of its own, with its own clock, so it is ordered after the notify that woke it and no other.
import type { Site } from "../../abi.js";
import { detector } from "../detector.js";
import { heap } from "../heap/current.js";
import { type ObjectId, UNDEFINED, tag, untag } from "../heap/encoding.js";
import { type Address, BuiltInShape } from "../heap/store.js";
import { type SharedObject, findObject, objectOf } from "../objects/shared-object.js";
import { acquire, exclusively, release, sleepUntil, tracedSite, wakeSleepers } from "./monitor.js";
import { Mutex, isHeldByCaller, lock, unlock } from "./mutex.js";
import { definePrimitive } from "./primitive.js";

/** The first field of the condition and of each waiter, which form a queue. */
const NEXT = 0;
/** The waiting member, or 0 once it has been notified. This slot has the clock too. */
const SLEEPER = 1;
const WAITER_FIELDS = 2;

const follow = (slots: Float64Array, link: Address): Address => heap.store.fieldsOf(untag(slots[link + NEXT]));

/** The condition or waiter whose `NEXT` holds `slot`, or else the last one. */
function linkTo(slot: number, slots: Float64Array, condition: Address): Address {
  let link = condition;
  while (slots[link + NEXT] !== slot && slots[link + NEXT] !== UNDEFINED) link = follow(slots, link);
  return link;
}

function enqueue(condition: SharedObject, waiter: ObjectId): void {
  exclusively(condition, (slots, fields) => {
    slots[heap.store.fieldsOf(waiter) + SLEEPER] = heap.self;
    slots[linkTo(UNDEFINED, slots, fields) + NEXT] = tag(waiter);
  });
}

/** Returns whether the waiter was notified. */
function dequeue(condition: SharedObject, waiter: ObjectId, site: Site): boolean {
  return exclusively(condition, (slots, fields) => {
    const own = heap.store.fieldsOf(waiter);
    const link = linkTo(tag(waiter), slots, fields);
    if (slots[link + NEXT] !== UNDEFINED) slots[link + NEXT] = slots[own + NEXT];
    if (slots[own + SLEEPER] !== 0) return false;
    acquire(own + SLEEPER, "condition", site);
    return true;
  });
}

function notify(condition: SharedObject, count: number, site: Site): void {
  detector?.beforeSync?.("Condition.notify");
  // Nobody can be waiting on a local object.
  if (condition.id === 0) return;
  exclusively(condition, (slots, fields) => {
    let woken = 0;
    while (woken < count && slots[fields + NEXT] !== UNDEFINED) {
      const waiter = follow(slots, fields);
      if (slots[waiter + SLEEPER] !== 0 && heap.members.has(slots[waiter + SLEEPER])) {
        release(waiter + SLEEPER, "condition", site);
        slots[waiter + SLEEPER] = 0;
        woken++;
      }
      slots[fields + NEXT] = slots[waiter + NEXT];
    }
    if (woken > 0) wakeSleepers(condition);
  });
}

/** Lets tasks wait for a change to what a `Mutex` guards. Waiters wake in the order that they came, and never by chance. */
export class Condition {
  constructor() {
    initialize(this, [undefined]);
  }

  /** Unlocks `mutex`, blocks until notified, and locks it again. Returns false if `timeoutMs` passed first. */
  wait(mutex: Mutex, timeoutMs = Infinity): boolean {
    const site = tracedSite("wait");
    const condition = objectOf(this);
    const guard = mutex instanceof Mutex ? findObject(mutex) : undefined;
    if (guard === undefined) throw new TypeError("lard: Condition.wait takes the Mutex that the caller holds.");
    if (typeof timeoutMs !== "number" || !(timeoutMs >= 0)) throw new RangeError(`lard: Condition.wait takes a timeout of 0 or more milliseconds, not ${String(timeoutMs)}.`);
    if (!isHeldByCaller(guard)) throw new Error("lard: Condition.wait needs the caller to hold the Mutex. Call it inside withLock.");
    const waiter = heap.allocate(BuiltInShape.Record, WAITER_FIELDS);
    let notified: boolean;
    try {
      enqueue(condition, waiter);
      unlock(guard, site);
      sleepUntil(condition, { primitive: "Condition" }, () => exclusively(condition, (slots) => slots[heap.store.fieldsOf(waiter) + SLEEPER] === 0), timeoutMs);
    } finally {
      notified = dequeue(condition, waiter, site);
      heap.drop(waiter);
    }
    lock(guard, site);
    return notified;
  }

  /** Wakes the task that has waited longest, if any. */
  notify(): void {
    notify(objectOf(this), 1, tracedSite("notify"));
  }

  notifyAll(): void {
    notify(objectOf(this), Infinity, tracedSite("notifyAll"));
  }
}

const initialize = definePrimitive(Condition);
