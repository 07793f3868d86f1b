// Judges each read and write of a running task, and records the writes that suspended tasks need to know of.
import type { Site } from "../abi.js";
import { run } from "../run.js";
import { Use } from "./abi.js";
import { present } from "./causes.js";
import { Action } from "./checks.js";
import { isInformed, isLatch, isRecycled } from "./excuses.js";
import { tell } from "./findings.js";
import { type Place, type Places, areAlike, clock, isObject } from "./places.js";
import { type Task, scheduler } from "./task.js";
import { Read } from "./terms.js";

/** A stack costs microseconds, so only the first few writes of a site get theirs. */
const STACKS_PER_SITE = 8;
const STACK_DEPTH = 4;
const stacksTaken = new Map<Site, number>();

function callersOf(site: Site): Site {
  const taken = stacksTaken.get(site) ?? 0;
  if (taken === STACKS_PER_SITE) return 0;
  stacksTaken.set(site, taken + 1);
  return run.sites.fromStack(STACK_DEPTH);
}

export function readPlace(task: Task, table: Places, object: object, key: unknown, value: unknown, site: Site, use: Use): Read {
  const read = new Read(table, object, key, value, site, use);
  const place = task.hasPast ? table.find(object, key) : undefined;
  // A spent read matters only to `isRecycled`.
  if (place === undefined ? task.hasPast || !(use & Use.Spent) : !reread(task, place, read, use)) task.note(read);
  return read;
}

/** Returns whether the task had a watch of its own. */
function reread(task: Task, place: Place, read: Read, use: Use): boolean {
  let isTest = (use & Use.Test) !== 0;
  let hasOwn = false;
  for (let actor: Task | undefined = task; actor !== undefined; actor = actor.principal) {
    isTest ||= actor.testing > 0 && !(use & Use.Followed);
    if (actor.hasCheckOf(read)) useChecks(actor, read, isTest ? undefined : Action.Read);
    const watch = actor.watches?.get(place);
    if (watch === undefined) continue;
    watch.learn(read.value);
    if (!(use & Use.Spent)) watch.noteRead(read.site, actor === task ? use : use & ~Use.Own, actor.statement);
    hasOwn ||= actor === task;
  }
  return hasOwn;
}

/**
 * Judges the checks that an access relies on, and returns whether one had turned. With no action it is a new test. That
 * ends a check, and so does a write, since the task then no longer relies on what the place held.
 */
function useChecks(task: Task, access: Read, action: Action | undefined): boolean {
  let found = false;
  task.dropChecks((check) => {
    const read = check.readOf(access);
    if (read === undefined || (access.use & Use.Defaulted && task.testing === 0 && check.measures(access))) return false;
    const givesBack = action === Action.Update && task.hasUpdated(read);
    const turning = action !== undefined && !found && !givesBack && check.isReliedOnBy(read, action) ? check.turningWrite() : undefined;
    if (turning === undefined) return action !== Action.Read;
    const [turned, write] = turning;
    const isExcused = isInformed(scheduler.running!, turned, write) || (action === Action.Write && isLatch(scheduler.running!, check, access));
    if (!isExcused) tell({ read: turned.site, branch: check.site, pause: task.pauseAt(write.time), write, use: access.site, writes: action !== Action.Read });
    return (found = true);
  });
  return found;
}

/** Whether the task stores just what another did, having got it from the same place. */
function repeats(task: Task, { latest }: Place, value: unknown): boolean {
  return latest !== undefined && Object.is(latest.value, value) && (isObject(value) || (task.received === value && latest.source === present.segment.source));
}

/** `grows` is given for the size of a collection. */
export function writePlace(table: Places, object: object, key: unknown, value: unknown, site: Site, use: Use, grows?: boolean): void {
  const task = scheduler.running;
  const group = table.of(object);
  const place = group?.get(key);
  const isRelative = (use & Use.Relative) !== 0;
  if (!isRelative) group?.noteAssignment(key);
  if (task === undefined) return place && record(place, value, site, grows === true);

  const access = new Read(table, object, key, value, site, use);
  let isJudged = place?.writes === undefined && !task.hasPast;
  if (place !== undefined && !isRelative && !(use & Use.Literal)) isJudged ||= repeats(task, place, value);
  for (let actor: Task | undefined = task; actor !== undefined; actor = actor.principal) {
    if (actor.hasCheckOf(access) && useChecks(actor, access, isJudged ? undefined : isRelative ? Action.Update : Action.Write)) isJudged = true;
    const watch = isJudged || isRelative ? undefined : place && actor.watches?.get(place);
    if (watch === undefined) continue;
    const write = watch.lostWrite(value, grows !== undefined);
    // If this task has no use for what it read, the one that it acts for may.
    if (write !== undefined && !watch.isNeededBy(actor.needs) && !watch.isDiscardedBy(value, write)) continue;
    isJudged = true;
    if (write === undefined || (use & Use.Literal && write === place!.latest && areAlike(write.value, value) && !watch.isClaimedBy(access, actor.needs))) continue;
    if (isInformed(task, access, write) || isRecycled(task, watch, access, write)) continue;
    tell({ read: watch.site, caller: watch.caller, pause: actor.pauseAt(write.time), write, use: site, writes: true, isOwn: (use & Use.Own) !== 0 });
  }

  if (isRelative && grows === undefined) task.noteUpdate(access);
  if (place !== undefined) record(place, value, site, grows === true);
  for (let actor: Task | undefined = task; actor !== undefined; actor = actor.principal) {
    const watch = place && actor.watches?.get(place);
    if (watch !== undefined) watch.learn(value);
    else if (actor === task && isRelative) actor.note(access);
    else actor.noteWrite(access);
  }
}

export function record(place: Place, value: unknown, site: Site, adds: boolean): void {
  scheduler.tracker.touch?.();
  const { segment } = present;
  place.record({ time: ++clock.time, node: segment.noteWrite(), source: segment.source, value, site, callers: callersOf(site), byTask: scheduler.running !== undefined, adds, companions: place.group.companions });
}
