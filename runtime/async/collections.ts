// Looks into arrays, maps and sets without running any code of the program.
import { getterOf, uncurry } from "../memory/natives.js";
import { run } from "../run.js";
import { ABSENT } from "./places.js";

const { isArray } = Array;
const [NativeMap, NativeSet] = [Map, Set];
const mapSize = getterOf<number>(Map.prototype, "size");
const setSize = getterOf<number>(Set.prototype, "size");
const mapHas = uncurry(Map.prototype.has);
const mapGet = uncurry(Map.prototype.get);
const setHas = uncurry(Set.prototype.has);

export interface CollectionKind {
  readonly sizeKey: string;
  sizeOf(collection: object): number;
  /** Absent for arrays. Gives `ABSENT` for a key that is not there. */
  entryOf?(collection: object, key: unknown): unknown;
}

const ARRAY: CollectionKind = { sizeKey: "length", sizeOf: (array) => (array as unknown[]).length };
const MAP: CollectionKind = { sizeKey: "size", sizeOf: mapSize, entryOf: (map, key) => (mapHas(map, key) ? mapGet(map, key) : ABSENT) };
const SET: CollectionKind = { sizeKey: "size", sizeOf: setSize, entryOf: (set, key) => setHas(set, key) || ABSENT };

export function kindOf(value: unknown): CollectionKind | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  const { isProxy, isMap, isSet } = run.platform;
  if (isProxy === undefined) return guessKind(value);
  return isProxy(value) ? undefined : isArray(value) ? ARRAY : isMap!(value) ? MAP : isSet!(value) ? SET : undefined;
}

/** Where a proxy cannot be told from its target, its traps may see this. */
function guessKind(value: object): CollectionKind | undefined {
  try {
    const kind = isArray(value) ? ARRAY : value instanceof NativeMap ? MAP : value instanceof NativeSet ? SET : undefined;
    kind?.sizeOf(value);
    return kind;
  } catch {
    return undefined;
  }
}
