// One read of shared memory that a condition depends on, and how to repeat it unseen.
import type { Site } from "../abi.js";
import { type PastAccess, type Time, isAtomic } from "../backends/access.js";
import { sharedArray } from "../intercept/views.js";
import { CONSTANTS, FIRST_ID, isTagged, untag } from "../language/heap/encoding.js";
import { load } from "../memory/natives.js";
import type { Region } from "../region.js";
import { run } from "../run.js";
import { LENGTH, NARROW } from "../sync/vector.js";
import type { RecordedRead } from "../trace/branches.js";
import { type Ledger, ledgerOf, nextMoment } from "./ledger.js";
import { UNKNOWN } from "./operators.js";

/** Memory that has not left its thread gets shadow for a condition's sake, if it is this small: the branch may hand it on. */
const SMALL_BUFFER = 2 ** 16;
const FIELD_BYTES = 8;
const Slots = Float64Array;

export abstract class Reading {
  readonly ledger: Ledger;
  readonly moment = nextMoment();
  /** Where it is in the trace, if there is one. */
  recorded: RecordedRead | undefined = undefined;
  /** The narrow part of the thread's clock. Any write that it does not cover came after the read. */
  private readonly known: Time[] = [];

  constructor(readonly region: Region, readonly start: number, readonly end: number, readonly value: unknown, readonly site: Site) {
    this.ledger = ledgerOf(region);
    this.ledger.open();
    const { thread } = run.lard;
    const width = Math.min(thread.words[thread.vector + LENGTH], NARROW);
    for (let slot = 0; slot < width; slot++) this.known.push(thread.timeOf(slot));
  }

  /** What the place holds now. It leaves no mark and acquires nothing. */
  abstract peek(): unknown;

  /** What a report calls the place, given the subject of the site. */
  abstract nameWith(subject: string): string;

  /** Whether this host has itself changed the place since. */
  get isStale(): boolean {
    return this.ledger.isTouchedSince(this.moment, this.start, this.end);
  }

  overlaps(region: Region, start: number, end: number): boolean {
    return region === this.region && start < this.end && end > this.start;
  }

  /** The latest write that another thread has made to the place since the read. */
  laterWrite(): PastAccess | undefined {
    const { region: { history, cells }, start, end } = this;
    const own = run.lard.thread.id;
    const writes = history.writesTo(start, end).filter(({ slot, time }) => time > (this.known[slot] ?? 0) && run.threads.holderOf(slot, time).id !== own);
    // A history has only about the right order, but a cell knows its last atomic write.
    const isLast = (write: PastAccess): boolean => isAtomic(write.kind) && cells.wasLastReleasedBy(cells.at(start, Math.log2(end - start)), write);
    return writes.find(isLast) ?? writes.at(0);
  }
}

class ElementReading extends Reading {
  constructor(region: Region, start: number, end: number, value: unknown, site: Site, private readonly array: Int32Array, private readonly index: number) {
    super(region, start, end, value, site);
  }

  peek(): unknown {
    return elementOf(this.array, this.index, this.value);
  }

  nameWith(subject: string): string {
    return subject ? `${subject}[${this.index}]` : "shared memory";
  }
}

/** A plain read of a BigInt may tear. */
const elementOf = (array: Int32Array, index: number, like: unknown): unknown => (typeof like === "bigint" ? load(array, index) : array[index]);

/** With `UNKNOWN` for `value`, takes what the element holds now. */
export function readElement(array: unknown, index: unknown, value: unknown, site: Site): Reading | undefined {
  const view = sharedArray(array);
  if (view === undefined || !Number.isInteger(index)) return undefined;
  const size = 1 << view.shift;
  const start = view.offsetOf(index as number);
  if (start < view.byteOffset || start >= view.byteOffset + view.byteLength) return undefined;
  const region = view.memory.tracked ?? (run.options.ifConditions && view.memory.capacity <= SMALL_BUFFER ? view.memory.share() : undefined);
  const found = value === UNKNOWN ? (array as Int32Array)[index as number] : value;
  return region && new ElementReading(region, start, start + size, found, site, array as Int32Array, index as number);
}

/** Stands for an object or string that a field has come to hold. Reading the real one would have the thread hold it. */
const OTHER_REFERENCE = Object.freeze({});

class FieldReading extends Reading {
  private readonly slot: number;

  constructor(region: Region, start: number, value: unknown, site: Site, private readonly slots: Float64Array) {
    super(region, start, start + FIELD_BYTES, value, site);
    this.slot = slots[0];
  }

  peek(): unknown {
    const slot = this.slots[0];
    if (!isTagged(slot)) return slot;
    if (untag(slot) < FIRST_ID) return CONSTANTS[untag(slot)];
    const wasReference = typeof this.value === "string" ? this.value !== "" : typeof this.value === "object" && this.value !== null;
    if (wasReference && slot === this.slot) return this.value;
    return typeof this.value === "string" ? UNKNOWN : OTHER_REFERENCE;
  }

  nameWith(subject: string): string {
    return subject || "a shared field";
  }
}

/** For the slot of the shared heap that an accessor has just read. */
export function readField(region: Region, start: number, value: unknown, site: Site): Reading | undefined {
  const { contents } = region;
  if (contents === undefined || start % FIELD_BYTES !== 0 || start + FIELD_BYTES > contents.length) return undefined;
  return new FieldReading(region, start, value, site, new Slots(contents.buffer, start, 1));
}
