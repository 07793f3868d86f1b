// The methods of arrays, maps and sets, as reads and writes of entries and of the size.
import type { Site } from "../abi.js";
import { uncurry } from "../memory/natives.js";
import { FINDERS, MUTATORS, Use } from "./abi.js";
import { readPlace, record, writePlace } from "./accesses.js";
import { type CollectionKind, kindOf, ownValueOf } from "./collections.js";
import { tell } from "./findings.js";
import { ABSENT, entries, properties } from "./places.js";
import { checkIndex, checkMiss, checkScanned } from "./searches.js";
import { type Task, scheduler } from "./task.js";
import { Query, type Term, isPresent } from "./terms.js";

const SEARCHES = new Map([["includes", uncurry(Array.prototype.includes)], ["indexOf", uncurry(Array.prototype.indexOf)]] as [string, (array: unknown, item: unknown) => unknown][]);
const CHANGES = new Set(MUTATORS);
const ADDS = new Set(["set", "add", "push", "unshift"]);
/** Past this many watched elements, moving them is not followed. */
const MOST_MOVED = 64;

export function invoke(object: object, method: string, argument: unknown, result: unknown, site: Site, use: Use): Term | undefined {
  const task = scheduler.running;
  const changes = CHANGES.has(method);
  if (task === undefined && (!changes || (properties.of(object) === undefined && entries.of(object) === undefined))) return undefined;
  const kind = kindOf(object);
  if (kind === undefined) return undefined;
  if (!changes) return look(task!, kind, object, method, argument, result, site, use);

  if (method === "clear") {
    for (const place of entries.of(object)?.all() ?? []) record(place, ABSENT, site, false);
  } else if (kind.entryOf !== undefined) {
    // The result of `delete` tells whether the entry was still there.
    if (method === "delete" && use & Use.Test && task !== undefined) readPlace(task, entries, object, argument, ABSENT, site, use);
    if (method === "delete" && task?.hasPast) checkScanned(task, object, argument, site);
    if (method === "set") properties.of(object)?.noteAssignment(argument);
    writePlace(entries, object, argument, kind.entryOf(object, argument), site, (use & Use.Own) | (method === "set" ? use & (Use.Literal | Use.RoundTrip) : Use.Literal));
  } else if (method === "push") {
    if (task?.hasPast) checkMiss(task, object as unknown[], site);
    for (let actor = task; use & Use.RoundTrip && actor !== undefined; actor = actor.principal) actor.putAside(ownValueOf(object, kind.sizeOf(object) - 1));
  } else {
    if (use & Use.RoundTrip) task?.recall(result);
    if (method === "splice" && task !== undefined) checkIndex(task, object, argument, site);
    moveElements(object as unknown[], site);
  }
  const size = kind.sizeOf(object);
  if (use & Use.Test && task !== undefined) readPlace(task, properties, object, kind.sizeKey, size, site, use);
  const before = properties.find(object, kind.sizeKey)?.latest?.value;
  writePlace(properties, object, kind.sizeKey, size, site, (use & (Use.Own | Use.Spent)) | (method === "clear" ? Use.Literal : Use.Relative), ADDS.has(method) && before !== size);
  return undefined;
}

function look(task: Task, kind: CollectionKind, object: object, method: string, argument: unknown, result: unknown, site: Site, use: Use): Term | undefined {
  if (kind.entryOf !== undefined && (method === "get" || method === "has")) {
    const read = readPlace(task, entries, object, argument, kind.entryOf(object, argument), site, use);
    return method === "has" ? new Query(read, isPresent) : read;
  }
  const size = kind.sizeOf(object);
  const read = readPlace(task, properties, object, kind.sizeKey, size, site, use | Use.Scanned);
  if (method === "indexOf") task.search = { size: read, result, members: undefined };
  else if (FINDERS.includes(method)) task.search = { size: read, result, members: argument as string[] | undefined };
  const search = kind.entryOf === undefined ? SEARCHES.get(method) : undefined;
  return search && new Query(read, (now) => (now === size ? result : search(object, argument)));
}

/** For a store to an element, which may append to the array, or land on what another task has appended. */
export function storeElement(array: object, index: number, site: Site): void {
  const place = properties.find(array, "length");
  const length = place && kindOf(array)?.sizeOf(array);
  if (place === undefined || length === undefined) return;
  const task = scheduler.running;
  const watch = task?.watches?.get(place);
  const write = watch?.saw(index) ? watch.lostWrite(undefined, true) : undefined;
  if (write !== undefined) tell({ read: watch!.site, pause: task!.pauseAt(write.time), write, use: site, writes: true });
  if (length === index + 1) writePlace(properties, array, "length", length, site, Use.Relative, watch?.saw(index) === true);
}

function moveElements(array: unknown[], site: Site): void {
  const places = properties.of(array);
  if (places === undefined || places.size > MOST_MOVED) return;
  for (const { key } of places.all()) {
    const element = typeof key === "number" && (Object.getOwnPropertyDescriptor(array, key) ?? { value: ABSENT });
    if (!element || !("value" in element)) continue;
    // It is no use of this element in particular, so the task first learns what is there.
    if (scheduler.running !== undefined) readPlace(scheduler.running, properties, array, key, element.value, site, Use.Test);
    writePlace(properties, array, key, element.value, site, Use.Plain);
  }
}
