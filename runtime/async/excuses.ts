// Correct code that has the shape of a lost update or a stale check. These run only when a finding is about to be told.
import { AFTER_JOIN, IN_HANDLER, Reach, Use } from "./abi.js";
import { present } from "./causes.js";
import type { Check } from "./checks.js";
import { kindOf } from "./collections.js";
import { CONTENTS, type Write, areAlike, properties } from "./places.js";
import type { Task } from "./task.js";
import type { Read } from "./terms.js";
import type { Watch } from "./watches.js";

export const isList = (object: object): boolean => ArrayBuffer.isView(object) || kindOf(object)?.sizeKey === "length";

function* actorsOf(task: Task): Generator<Task> {
  for (let actor: Task | undefined = task; actor !== undefined; actor = actor.principal) yield actor;
}

/** The task is in a branch that it took because of something stored along with `write`, such as a version. */
export function isInformed(task: Task, { table, object, key }: Read, write: Write): boolean {
  const isNews = (read: Read): boolean => read.time >= write.time && read.table === table && read.object === object && read.key !== key && write.companions.includes(read.key);
  return [...actorsOf(task)].some(({ checks }) => checks?.some((check) => check.reads.some((read) => isNews(read) && check.hingesOn(read))));
}

/** The task and the other writer have waited for one promise, and each stores its outcome. */
export function isJoined(task: Task, { use }: Read, write: Write): boolean {
  return !(use & Use.Relative) && write.source === present.segment.source && [...actorsOf(task)].some(({ needs }) => needs & AFTER_JOIN);
}

/** A count starts again, as one of failures does on a success, and the limit that the task tested it against has no say in that. */
export function isRestart(task: Task, watch: Watch, store: Read): boolean {
  if (!(store.use & Use.Literal) || typeof store.value !== "number" || watch.isTaken) return false;
  return task.checks?.some((check) => check.readOf(store) !== undefined && check.measures(store) && check.holdsWith(store)) ?? false;
}

/** The task raises a flag that is up already, to record a failure or to end a loop, and not to claim anything. */
export function isLatch(task: Task, check: Check, store: Read): boolean {
  if (!(store.use & Use.Literal) || !areAlike(store.place?.latest?.value, store.value)) return false;
  return (check.reach & Reach.EndsLoop && store.use & Use.Prompted) !== 0 || [...actorsOf(task)].some(({ needs }) => needs & IN_HANDLER);
}

/** The task replaces a collection that has grown, but it still has that collection, and goes through it only now or later. */
export function keepsAdditions(task: Task, watch: Watch, { use }: Read, lost: Write): boolean {
  const { contents } = watch;
  if (lost !== contents?.latest) return false;
  if (contents.key === CONTENTS && !(use & Use.Collects)) return true;
  const size = task.watches?.get(contents);
  if (size?.has(Use.Scanned)) return size.time >= lost.time;
  const isScannedNow = task.freshReads.some((read) => read.use & Use.Scanned && read.object === contents.group.object);
  return isScannedNow || (watch.has(Use.Aliased) && !watch.isNeededBy(task.awaited));
}

/** A helper has come upon the slot anew, in a free list or at the end of a chain, so an earlier read was of another use of it. */
export function isRecycled(task: Task, watch: Watch, { table, object, key, use }: Read, write: Write): boolean {
  if (watch.has(Use.Own) || use & Use.Own || (table === properties && !(use & Use.Computed))) return false;
  // A member such as `user.id` names a record and not a slot.
  const isIndex = table === properties && isList(object);
  const holdsSlots = (holder: object): boolean => isIndex || isList(holder);
  return task.freshReads.some((read) => read.value === key && !(read.use & (Use.Own | Use.Relative)) && holdsSlots(read.object))
    || [...(task.watches ?? [])].some(([place, other]) => !other.has(Use.Own) && place.latest !== undefined && other.hasFound(key, write.time) && holdsSlots(place.group.object));
}
