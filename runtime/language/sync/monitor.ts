// What every kind of synchronization is made of: a brief lock and a place to sleep, for any shared object.
//
// Both are in a table indexed by the object's id, so it can move while threads sleep. The detector sees neither, and
// learns only of the order that the language promises (Wood 2014, §4.2.2).
import type { Site } from "../../abi.js";
import type { Purpose, Stall } from "../../hooks.js";
import { detector } from "../detector.js";
import { heap } from "../heap/current.js";
import { add, load, notify, store, wait } from "../heap/natives.js";
import { type Address, Control, LINE, SLOT_BYTES, SLOT_SHIFT, STRIPES } from "../heap/store.js";
import { promote } from "../objects/promote.js";
import type { SharedObject } from "../objects/shared-object.js";
import { scheduler } from "./scheduler.js";

/** Most waits for a lock are over before a scheduler could do anything about them. */
const BRIEF_MS = 1;
/** A sleeper looks this often for itself, in case whoever should wake it has died. */
const POLL_MS = 50;

const lockOf = ({ id }: SharedObject): number => Control.Stripes + (id % STRIPES) * LINE;
const bellOf = (object: SharedObject): number => lockOf(object) + 1;

/** Runs `work` as one operation that no other thread's work on this object overlaps. It gets the address of the fields. */
export function exclusively<Result>(object: SharedObject, work: (slots: Float64Array, fields: Address) => Result): Result {
  promote(object);
  const { members, self, world, store: { control, slots } } = heap;
  const lock = lockOf(object);
  try {
    world.enter();
    members.lock(lock, self);
    try {
      return work(slots, heap.store.fieldsOf(object.id));
    } finally {
      store(control, lock, 0);
    }
  } finally {
    world.leave();
  }
}

/** Sleeps on an object that is in the heap until `isDone`. Returns false if the time runs out first. */
export function sleepUntil(object: SharedObject, stall: Stall, isDone: () => boolean, timeoutMs = Infinity): boolean {
  const { control } = heap.store;
  const start = performance.now();
  function sleepFor(limitMs: number, lookedInVain?: () => void): boolean {
    for (;;) {
      const rings = load(control, bellOf(object));
      if (isDone()) return true;
      lookedInVain?.();
      const left = start + limitMs - performance.now();
      if (left <= 0) return false;
      wait(control, bellOf(object), rings, Math.min(left, POLL_MS));
    }
  }
  const sleepLong = (): boolean =>
    timeoutMs === Infinity && detector !== undefined ? detector.stall(stall, (lookedInVain) => sleepFor(Infinity, lookedInVain)) : sleepFor(timeoutMs);
  return sleepFor(Math.min(BRIEF_MS, timeoutMs)) || (timeoutMs > BRIEF_MS && scheduler.blocking(sleepLong));
}

export function wakeSleepers(object: SharedObject): void {
  add(heap.store.control, bellOf(object), 1);
  notify(heap.store.control, bellOf(object));
}

/** Only a trace wants to know where a thread synchronized. */
export const tracedSite = (method: string): Site => (detector?.recording ? detector.siteOf(method) : 0);

export function acquire(slot: Address, purpose: Purpose, site: Site): void {
  heap.store.tracked?.acquire(slot * SLOT_BYTES, SLOT_SHIFT, purpose, site);
}

export function release(slot: Address, purpose: Purpose, site: Site, replace = false): void {
  heap.store.tracked?.release(slot * SLOT_BYTES, SLOT_SHIFT, purpose, site, replace);
}
