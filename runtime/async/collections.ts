// Looks into arrays, maps and sets without running any code of the program.
import { getterOf, uncurry } from "../memory/natives.js";
import { run } from "../run.js";
import { ABSENT, UNKNOWN, isObject } from "./places.js";

const { isArray } = Array;
const { getOwnPropertyDescriptor, getPrototypeOf, keys, prototype: PLAIN } = Object;
const PROMISE = Promise.prototype;
const [NativeMap, NativeSet, NativeWeakMap, NativeWeakSet] = [Map, Set, WeakMap, WeakSet];

export interface CollectionKind {
  readonly sizeKey: string;
  sizeOf(collection: object): number;
  /** Absent for arrays. Gives `ABSENT` for a key that is not there. */
  entryOf?(collection: object, key: unknown): unknown;
}

/** A weak collection shows no size, so it counts as always empty. */
function keyed(prototype: Partial<Pick<Map<never, unknown>, "has" | "get">>): CollectionKind {
  const [has, get] = [uncurry(prototype.has!), prototype.get && uncurry(prototype.get)];
  return {
    sizeKey: "size",
    sizeOf: "size" in prototype ? getterOf<number>(prototype, "size") : () => 0,
    entryOf: (collection, key) => (!has(collection, key as never) ? ABSENT : get ? get(collection, key as never) : true),
  };
}

const ARRAY: CollectionKind = { sizeKey: "length", sizeOf: (array) => (array as unknown[]).length };
const [MAP, SET, WEAK_MAP, WEAK_SET] = [Map, Set, WeakMap, WeakSet].map(({ prototype }) => keyed(prototype));

export function kindOf(value: unknown): CollectionKind | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  const { isProxy, brands } = run.platform;
  if (isProxy === undefined || brands === undefined) return guessKind(value);
  if (isProxy(value)) return undefined;
  if (isArray(value)) return ARRAY;
  // Most objects are plain ones or promises, and each test of a brand is a call into the engine.
  const prototype: unknown = getPrototypeOf(value);
  if (prototype === PLAIN || prototype === PROMISE) return undefined;
  return brands.isMap(value) ? MAP : brands.isSet(value) ? SET : brands.isWeakMap(value) ? WEAK_MAP : brands.isWeakSet(value) ? WEAK_SET : undefined;
}

/** The value of an own data property, `ABSENT` if there is no such property, and `UNKNOWN` if code would have to run. */
export function ownValueOf(object: unknown, key: unknown): unknown {
  if (!isObject(object)) return ABSENT;
  if (run.platform.isProxy?.(object) ?? true) return UNKNOWN;
  const found = getOwnPropertyDescriptor(object, key as PropertyKey);
  return found === undefined ? ABSENT : "value" in found ? found.value : UNKNOWN;
}

/** None if code would have to run. */
export const ownKeysOf = (object: object): string[] => (run.platform.isProxy?.(object) ?? true ? [] : keys(object));

/** Where a proxy cannot be told from its target, its traps may see this. */
function guessKind(value: object): CollectionKind | undefined {
  try {
    const kind = isArray(value) ? ARRAY : value instanceof NativeMap ? MAP : value instanceof NativeSet ? SET
      : value instanceof NativeWeakMap ? WEAK_MAP : value instanceof NativeWeakSet ? WEAK_SET : undefined;
    kind?.entryOf?.(value, undefined);
    return kind;
  } catch {
    return undefined;
  }
}
