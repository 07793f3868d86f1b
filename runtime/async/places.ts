// The places that suspended tasks have read, and the latest writes to each. No other place takes any memory.
import type { Site } from "../abi.js";
import type { CauseNode } from "./causes.js";

/** The value of an entry or a property that is not there, of one that is known only to be there, and of one that is not known. */
export const ABSENT = Symbol("absent");
export const PRESENT = Symbol("present");
export const UNKNOWN = Symbol("unknown");

export function areAlike(seen: unknown, value: unknown): boolean {
  if (seen === PRESENT) return value !== ABSENT;
  return seen !== UNKNOWN && Object.is(seen === ABSENT ? undefined : seen, value === ABSENT ? undefined : value);
}

export interface Write {
  readonly time: number;
  readonly node: CauseNode;
  readonly source: number;
  readonly value: unknown;
  readonly site: Site;
  /** A site made from the stack, or 0. */
  readonly callers: Site;
  readonly byTask: boolean;
  /** It made a collection larger. */
  readonly adds: boolean;
}

/** Counts the writes to watched places. */
export const clock = { time: 0 };

const WRITES_KEPT = 16;
/** Tasks that never end never let go of their places. */
const MOST_PLACES_PER_OBJECT = 20_000;

export class Place {
  writes: Write[] | undefined = undefined;
  private holders = 0;

  constructor(private readonly siblings: Map<unknown, Place>, private readonly key: unknown) {}

  get latest(): Write | undefined {
    return this.writes?.at(-1);
  }

  record(write: Write): void {
    if ((this.writes ??= []).push(write) > WRITES_KEPT) this.writes.shift();
  }

  hold(): this {
    this.holders++;
    return this;
  }

  release(): void {
    if (--this.holders === 0 && this.siblings.get(this.key) === this) this.siblings.delete(this.key);
  }
}

export class Places {
  private readonly byObject = new WeakMap<object, Map<unknown, Place>>();

  of(object: object): Map<unknown, Place> | undefined {
    return this.byObject.get(object);
  }

  find(object: object, key: unknown): Place | undefined {
    return this.byObject.get(object)?.get(key);
  }

  /** The caller must `hold` it. */
  open(object: object, key: unknown): Place {
    let places = this.byObject.get(object);
    if (places === undefined) this.byObject.set(object, (places = new Map()));
    let place = places.get(key);
    if (place === undefined) {
      if (places.size >= MOST_PLACES_PER_OBJECT) dropOlderHalf(places);
      places.set(key, (place = new Place(places, key)));
    }
    return place;
  }
}

export function dropOlderHalf<Key, Value>(map: Map<Key, Value>, onDrop?: (value: Value) => void): void {
  let left = map.size >> 1;
  for (const [key, value] of map) {
    if (left-- === 0) return;
    map.delete(key);
    onDrop?.(value);
  }
}

/** Properties, private fields, variables, elements, and the sizes of collections. */
export const properties = new Places();
/** The entries of maps and sets. */
export const entries = new Places();

/** One key for `1` and `"1"`. Nothing for an object, whose conversion would run the program's code. */
export function propertyKey(key: unknown): unknown {
  if (typeof key === "string") {
    const first = key.charCodeAt(0);
    return first <= 57 && first >= 45 && String(+key) === key ? +key : key;
  }
  return typeof key === "number" || typeof key === "symbol" ? key : isObject(key) ? undefined : String(key);
}

export const isObject = (value: unknown): value is object => (typeof value === "object" ? value !== null : typeof value === "function");
