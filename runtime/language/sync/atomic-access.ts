// Accesses to atomic fields. Each is one step with its transfer of clocks. As with `Atomics`, a store replaces the
// field's clock, a read-modify-write adds to it, and a load or a failed compare-exchange releases nothing.
import type { Site } from "../../abi.js";
import { type AccessKind, READ, WRITE, atomicKind } from "../../backends/access.js";
import { detector } from "../detector.js";
import { heap } from "../heap/current.js";
import { type Encoded, isTagged } from "../heap/encoding.js";
import { type Address, SLOT_BYTES, SLOT_SHIFT } from "../heap/store.js";
import { encodeForHeap, read, write } from "../objects/access.js";
import { promote } from "../objects/promote.js";
import { checkShareable } from "../objects/shareable.js";
import type { Shareable, SharedObject } from "../objects/shared-object.js";
import { type Loaded, decode, dropBoxes, resolve } from "../objects/values.js";
import { acquire, exclusively, release } from "./monitor.js";

const ATOMIC_READ = atomicKind(READ, SLOT_SHIFT);
const ATOMIC_WRITE = atomicKind(WRITE, SLOT_SHIFT);

/** A clock needs a place in the heap. Without one, no other thread can be at a local object. */
const isPrivate = (object: SharedObject): boolean => detector === undefined && object.id === 0;

function check(object: SharedObject, address: Address, kind: AccessKind, site: Site): void {
  heap.store.tracked?.access(address * SLOT_BYTES, (address + 1) * SLOT_BYTES, kind, site, object);
}

function load(object: SharedObject, slots: Float64Array, address: Address, site: Site): Loaded {
  acquire(address, "atomic field", site);
  check(object, address, ATOMIC_READ, site);
  return decode(slots[address]);
}

function store(object: SharedObject, slots: Float64Array, address: Address, slot: Encoded, replace: boolean, site: Site): void {
  check(object, address, ATOMIC_WRITE, site);
  release(address, "atomic field", site, replace);
  slots[address] = slot;
}

/** Runs `work` with `value` ready to be stored. */
function withEncoded<Result>(object: SharedObject, value: Shareable, work: (slots: Float64Array, fields: Address, slot: Encoded) => Result): Result {
  promote(object);
  try {
    const slot = encodeForHeap(value);
    return exclusively(object, (slots, fields) => work(slots, fields, slot));
  } finally {
    dropBoxes();
  }
}

export function readAtomic(object: SharedObject, index: number, site: Site): Shareable {
  detector?.beforeSync?.("atomic read", true);
  if (isPrivate(object)) return read(object, index, site);
  return resolve(exclusively(object, (slots, fields) => load(object, slots, fields + index, site)));
}

export function writeAtomic(object: SharedObject, index: number, value: unknown, site: Site): void {
  detector?.beforeSync?.("atomic write");
  if (isPrivate(object)) return write(object, index, value, site);
  checkShareable(value, object.shape, index);
  withEncoded(object, value, (slots, fields, slot) => store(object, slots, fields + index, slot, true, site));
}

/** Stores `value` if the field's present one `passes`, and returns that. The test gets what `isLoadOf` takes. */
export function exchangeAtomic(object: SharedObject, index: number, value: unknown, passes: (present: unknown) => boolean, site: Site): Shareable {
  detector?.beforeSync?.("atomic exchange");
  checkShareable(value, object.shape, index);
  if (isPrivate(object)) {
    const present = read(object, index, site);
    if (passes(present)) write(object, index, value, site);
    return present;
  }
  return resolve(withEncoded(object, value, (slots, fields, slot) => {
    const present = load(object, slots, fields + index, site);
    if (passes(present)) store(object, slots, fields + index, slot, false, site);
    return present;
  }));
}

export function addAtomic(object: SharedObject, index: number, amount: number, site: Site): number {
  detector?.beforeSync?.("atomic add");
  for (;;) {
    let isAdded = false;
    const present = isPrivate(object) ? read(object, index, site) : resolve(exclusively(object, (slots, fields) => {
      const loaded = load(object, slots, fields + index, site);
      isAdded = typeof loaded === "number" && !isTagged(loaded + amount);
      if (isAdded) store(object, slots, fields + index, (loaded as number) + amount, false, site);
      return loaded;
    }));
    if (typeof present !== "number") throw new TypeError(`lard: atomic.add needs a number in ${object.shape.nameOf(index)}. Give the field one as its first value.`);
    // A sum that needs a box cannot be allocated under the lock.
    if (isAdded || Object.is(exchangeAtomic(object, index, present + amount, (value) => Object.is(value, present), site), present)) return present;
  }
}
