// What a search of a collection found, and the ways in which that goes stale. The search's callback never runs again.
import type { Site } from "../abi.js";
import { Use } from "./abi.js";
import { ownValueOf } from "./collections.js";
import { tell } from "./findings.js";
import { ABSENT, UNKNOWN, type Write, entries, properties } from "./places.js";
import type { Task } from "./task.js";
import type { Read } from "./terms.js";
import { isUnordered } from "./watches.js";

export interface Search {
  /** The read of the array's length. */
  readonly size: Read;
  readonly result: unknown;
  /** The members of each element that its callback compared, if that is all that it did. */
  readonly members: string[] | undefined;
}

/** How many of the last elements may be another task's. */
const MOST_COMPARED = 64;

function changeSince({ size }: Search, adds: boolean): Write | undefined {
  return size.place?.writes?.find((change) => change.time > size.time && change.adds === adds && isUnordered(change));
}

/** An index goes stale when another task takes elements out. */
export function checkIndex(task: Task, array: object, index: unknown, site: Site): void {
  const { search } = task;
  if (search?.size.object !== array || search.result !== index) return;
  task.search = undefined;
  const write = changeSince(search, false);
  if (write !== undefined) tell({ read: search.size.site, pause: task.pauseAt(write.time), write, use: site, writes: true });
}

/** A miss goes stale when another task appends a match. It shows as a twin of the element that this task has just appended. */
export function checkMiss(task: Task, array: unknown[], site: Site): void {
  let actor: Task | undefined = task;
  while (actor !== undefined && actor.search?.size.object !== array) actor = actor.principal;
  if (actor === undefined) return;
  const search = actor.search!;
  const { size, result, members } = search;
  const write = members !== undefined && (result === undefined || result === false || result === -1) ? changeSince(search, true) : undefined;
  if (write === undefined) return;

  const last = array.length - 1;
  const keyAt = (index: number): unknown[] => members!.map((member) => ownValueOf(ownValueOf(array, index), member));
  const key = keyAt(last);
  if (key.includes(ABSENT) || key.includes(UNKNOWN)) return;
  for (let index = Math.max(size.value as number, last - MOST_COMPARED); index < last; index++) {
    if (!keyAt(index).every((value, i) => value === key[i])) continue;
    return tell({ read: size.site, branch: size.site, pause: actor.pauseAt(write.time), write, use: site, writes: true });
  }
}

/** An entry that the task came to by going through a map is lost if another task set it during the last suspension. */
export function checkScanned(task: Task, map: object, key: unknown, site: Site): void {
  const [size, entry] = [properties.find(map, "size"), entries.find(map, key)];
  const watch = size && task.watches?.get(size);
  if (!watch?.has(Use.Scanned) || !watch.isNeededBy(task.needs) || (entry && task.watches!.has(entry))) return;
  if (task.freshReads.some((read) => read.isOf(entries, map, key))) return;
  const write = size!.writes?.find((change) => change.time > Math.max(task.pausedAt, watch.time) && change.companions.includes(key) && isUnordered(change));
  if (write !== undefined) tell({ read: watch.site, caller: watch.caller, pause: task.pauseAt(write.time), write, use: site, writes: true });
}
