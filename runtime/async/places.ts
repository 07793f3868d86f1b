// The places that suspended tasks have read, and the latest writes to each. No other place takes any memory.
import type { Site } from "../abi.js";
import { type CauseNode, type Segment, present } from "./causes.js";

/** The value of an entry or a property that is not there, of one that is known only to be there, and of one that is not known. */
export const ABSENT = Symbol("absent");
export const PRESENT = Symbol("present");
export const UNKNOWN = Symbol("unknown");

/** The key of a place that stands for all the entries of a record. */
export const CONTENTS = Symbol("contents");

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
  /** The keys of the same object that were assigned along with it. */
  readonly companions: readonly unknown[];
}

/** Counts the writes to watched places. */
export const clock = { time: 0 };

const WRITES_KEPT = 16;
/** Tasks that never end never let go of their places. */
const MOST_OBJECTS = 100_000;
const MOST_PLACES_PER_OBJECT = 20_000;
const LONGEST_LIST = 8;
const MOST_COMPANIONS = 8;

export class Place {
  writes: Write[] | undefined = undefined;
  private holders = 0;

  constructor(readonly group: Group, readonly key: unknown) {}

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
    if (--this.holders === 0) this.group.remove(this);
  }
}

/** The places of one object: a list while they are few, since a map costs more to make than most groups ever save. */
class Group {
  private list: Place[] = [];
  private map: Map<unknown, Place> | undefined = undefined;
  private assigner: Segment | undefined = undefined;
  private assigned: unknown[] | undefined = undefined;

  constructor(private readonly groups: Map<object, Group>, readonly object: object) {}

  get size(): number {
    return this.map?.size ?? this.list.length;
  }

  /** The keys that the running segment has assigned, watched or not. It may yet add more. */
  get companions(): unknown[] {
    if (this.assigner !== present.segment) this.assigned = [];
    this.assigner = present.segment;
    return this.assigned!;
  }

  noteAssignment(key: unknown): void {
    const { companions } = this;
    if (companions.length < MOST_COMPANIONS) companions.push(key);
  }

  all(): Place[] {
    return [...(this.map?.values() ?? this.list)];
  }

  get(key: unknown): Place | undefined {
    if (this.map !== undefined) return this.map.get(key);
    const { list } = this;
    for (let i = 0; i < list.length; i++) if (list[i].key === key) return list[i];
    return undefined;
  }

  add(key: unknown): Place {
    const place = new Place(this, key);
    if (this.list.length === LONGEST_LIST) this.map = new Map(this.list.splice(0).map((known) => [known.key, known]));
    if (this.map !== undefined && this.map.size >= MOST_PLACES_PER_OBJECT) dropOlderHalf(this.map);
    if (this.map !== undefined) this.map.set(key, place);
    else if (this.list.length === 0) this.list = [place];
    else this.list.push(place);
    return place;
  }

  remove(place: Place): void {
    const { list, map, groups, object } = this;
    const at = list.indexOf(place);
    if (at >= 0) {
      list[at] = list[list.length - 1];
      list.pop();
    } else if (map?.get(place.key) === place) {
      map.delete(place.key);
    }
    if (this.size === 0 && groups.get(object) === this) groups.delete(object);
  }
}

export class Places {
  /** A WeakMap would keep each short-lived group alive until a full collection. */
  private readonly groups = new Map<object, Group>();

  of(object: object): Group | undefined {
    return this.groups.get(object);
  }

  find(object: object, key: unknown): Place | undefined {
    return this.groups.get(object)?.get(key);
  }

  /** The caller must `hold` it. */
  open(object: object, key: unknown): Place {
    const { groups } = this;
    let group = groups.get(object);
    if (group === undefined) {
      if (groups.size >= MOST_OBJECTS) dropOlderHalf(groups);
      groups.set(object, (group = new Group(groups, object)));
    }
    return group.get(key) ?? group.add(key);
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
