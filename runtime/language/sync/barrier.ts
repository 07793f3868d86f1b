// Each generation is a record with a clock of its own, so a party that is slow to leave learns nothing of later ones.
import type { Site } from "../../abi.js";
import { detector } from "../detector.js";
import { heap } from "../heap/current.js";
import { type ObjectId, UNDEFINED, tag, untag } from "../heap/encoding.js";
import { BuiltInShape } from "../heap/store.js";
import { type SharedObject, objectOf } from "../objects/shared-object.js";
import { acquire, exclusively, release, sleepUntil, tracedSite, wakeSleepers } from "./monitor.js";
import { definePrimitive } from "./primitive.js";

const PARTIES = 0;
/** The generation that is gathering, if any party has come. */
const GENERATION = 1;

/** The only field of a generation, which has the clock too. */
const MISSING = 0;

interface Arrival {
  /** Held. */
  generation: ObjectId;
  isLast: boolean;
}

/** Returns nothing if a generation must start and there is no `spare` record for it. */
function arrive(barrier: SharedObject, spare: ObjectId | undefined, site: Site): Arrival | undefined {
  return exclusively(barrier, (slots, fields) => {
    if (slots[fields + GENERATION] === UNDEFINED) {
      if (spare === undefined) return undefined;
      slots[heap.store.fieldsOf(spare) + MISSING] = slots[fields + PARTIES];
      slots[fields + GENERATION] = tag(spare);
    }
    const generation = untag(slots[fields + GENERATION]);
    const missing = heap.store.fieldsOf(generation) + MISSING;
    release(missing, "barrier", site);
    heap.hold(generation);
    const isLast = --slots[missing] === 0;
    if (isLast) {
      slots[fields + GENERATION] = UNDEFINED;
      wakeSleepers(barrier);
    }
    return { generation, isLast };
  });
}

function arriveFirst(barrier: SharedObject, site: Site): Arrival {
  const spare = heap.allocate(BuiltInShape.Record, 1);
  let arrival: Arrival | undefined;
  try {
    return (arrival = arrive(barrier, spare, site)!);
  } finally {
    if (arrival?.generation !== spare) heap.drop(spare);
  }
}

/** A meeting point for a fixed number of tasks, which can be used again and again. */
export class Barrier {
  constructor(parties: number) {
    if (!Number.isInteger(parties) || parties < 1) throw new RangeError(`lard: a Barrier takes the number of its parties, 1 or more, not ${String(parties)}.`);
    initialize(this, [parties, undefined]);
  }

  /** Blocks until all parties have called this, and orders all that they did before it. Returns true for the last to come. */
  wait(): boolean {
    const site = tracedSite("wait");
    const barrier = objectOf(this);
    detector?.beforeSync?.("Barrier.wait");
    const { generation, isLast } = arrive(barrier, undefined, site) ?? arriveFirst(barrier, site);
    try {
      sleepUntil(barrier, { primitive: "Barrier" }, () => exclusively(barrier, (slots) => {
        const missing = heap.store.fieldsOf(generation) + MISSING;
        if (slots[missing] === 0) acquire(missing, "barrier", site);
        return slots[missing] === 0;
      }));
    } finally {
      heap.drop(generation);
    }
    return isLast;
  }
}

const initialize = definePrimitive(Barrier);
