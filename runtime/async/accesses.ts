// Judges each read and write of a running task, and records the writes that suspended tasks need to know of.
import type { Site } from "../abi.js";
import { run } from "../run.js";
import { Use } from "./abi.js";
import { present } from "./causes.js";
import { Action } from "./checks.js";
import { ownKeysOf, ownValueOf } from "./collections.js";
import { isInformed, isJoined, isLatch, isList, isRecycled, isRestart, keepsAdditions } from "./excuses.js";
import { tell } from "./findings.js";
import { ABSENT, CONTENTS, type Place, type Places, type Write, areAlike, clock, isObject, properties, propertyKey } from "./places.js";
import { type Task, scheduler } from "./task.js";
import { Read } from "./terms.js";
import type { Watch } from "./watches.js";

/** A stack costs microseconds, so only the first few writes of a site get theirs. */
const STACKS_PER_SITE = 8;
const STACK_DEPTH = 4;
const MOST_COPIED = 24;
const stacksTaken = new Map<Site, number>();

function callersOf(site: Site): Site {
  const taken = stacksTaken.get(site) ?? 0;
  if (taken === STACKS_PER_SITE) return 0;
  stacksTaken.set(site, taken + 1);
  return run.sites.fromStack(STACK_DEPTH);
}

export function readPlace(task: Task, table: Places, object: object, key: unknown, value: unknown, site: Site, use: Use): Read {
  const read = new Read(table, object, key, value, site, use);
  if (use & Use.RoundTrip) task.recall(value);
  const place = task.hasPast ? table.find(object, key) : undefined;
  // A spent read matters only to `isRecycled`.
  if (place === undefined ? task.hasPast || !(use & Use.Spent) : !reread(task, place, read, use)) task.note(read);
  return read;
}

/** A spread takes every property, wanted or not, so it is no use of any that a check is about. */
export function copyPlaces(task: Task, source: object, site: Site, use: Use): void {
  for (const name of ownKeysOf(source).slice(0, MOST_COPIED)) {
    const read = new Read(properties, source, propertyKey(name), ownValueOf(source, name), site, use | Use.Copied | Use.Relative);
    const { place } = read;
    for (let actor: Task | undefined = task; place !== undefined && actor !== undefined; actor = actor.principal) actor.watches?.get(place)?.learn(read.value);
    task.note(read);
  }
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
    if (actor === task && !(use & Use.Spent)) watch.noteRead(read.site, use, task.statement, task.step);
    watch.learn(read.value);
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
    const running = scheduler.running!;
    const isExcused = isInformed(running, turned, write) || (action === Action.Write && (isJoined(running, access, write) || isLatch(running, check, access)));
    if (!isExcused) tell({ read: turned.site, branch: check.site, pause: task.pauseAt(write.time), write, use: access.site, writes: action !== Action.Read });
    return (found = true);
  });
  return found;
}

/** Whether the task stores just what another did, having got it from the same place. */
function repeats(task: Task, { latest }: Place, value: unknown): boolean {
  return latest !== undefined && Object.is(latest.value, value) && (isObject(value) || (task.received === value && latest.source === present.segment.source));
}

/** Returns false if `actor` has no use for what it read, since the task that it acts for may have. */
function judgeLoss(task: Task, actor: Task, watch: Watch, store: Read, lost: Write): boolean {
  const { value, site, use } = store;
  const needs = watch.step === actor.step ? actor.needs : actor.inputs;
  // The elements of a list that are traded with a field are the links of a chain, whose small indexes match by chance.
  const isRestored = use & Use.RoundTrip && watch.has(Use.RoundTrip) && task.hasRecalled && !isList(store.object);
  if (!isRestored && !watch.feeds(store, needs, actor.awaited) && !watch.isDiscardedBy(store, lost, actor.awaited)) return false;
  const changesNothing = use & Use.Literal && lost === store.place?.latest && areAlike(lost.value, value) && !watch.isClaimedBy(store, needs);
  if (changesNothing || keepsAdditions(actor, watch, store, lost) || isInformed(task, store, lost) || isJoined(task, store, lost) || isRecycled(task, watch, store, lost)) return true;
  tell({ read: watch.site, caller: watch.caller, pause: actor.pauseAt(lost.time), write: lost, use: site, writes: true, isOwn: (use & Use.Own) !== 0 });
  return true;
}

/** `grows` is given for the size of a collection. */
export function writePlace(table: Places, object: object, key: unknown, value: unknown, site: Site, use: Use, grows?: boolean): void {
  const task = scheduler.running;
  const group = table.of(object);
  const place = group?.get(key);
  const isRelative = (use & Use.Relative) !== 0;
  if (!isRelative) group?.noteAssignment(key);
  const contents = group?.get(CONTENTS);
  if (contents !== undefined && value !== ABSENT) record(contents, value, site, true);
  if (task === undefined) return place && record(place, value, site, grows === true);

  const access = new Read(table, object, key, value, site, use);
  let isJudged = place?.writes === undefined && !task.hasPast;
  if (place !== undefined && !isRelative && !(use & Use.Literal)) isJudged ||= repeats(task, place, value);
  for (let actor: Task | undefined = task; actor !== undefined; actor = actor.principal) {
    const watch = isJudged || isRelative ? undefined : place && actor.watches?.get(place);
    const lost = watch?.lostWrite(value, grows !== undefined);
    // The store ends the checks that this asks about.
    const restarts = lost !== undefined && !lost.adds && isRestart(actor, watch!, access);
    if (actor.hasCheckOf(access) && useChecks(actor, access, isJudged ? undefined : isRelative ? Action.Update : Action.Write)) isJudged = true;
    else if (watch !== undefined) isJudged = lost === undefined || restarts || judgeLoss(task, actor, watch, access, lost);
  }

  if (isRelative && grows === undefined) task.noteUpdate(access);
  if (place !== undefined) record(place, value, site, grows === true);
  for (let actor: Task | undefined = task; actor !== undefined; actor = actor.principal) {
    if (use & Use.RoundTrip && !isRelative) actor.putAside(value);
    const watch = place && actor.watches?.get(place);
    if (watch !== undefined) watch.learn(value);
    else if (actor === task && isRelative && !(use & Use.Spent)) actor.note(access);
    else actor.noteWrite(access);
  }
}

export function record(place: Place, value: unknown, site: Site, adds: boolean): void {
  scheduler.tracker.touch?.();
  const { segment } = present;
  place.record({ time: ++clock.time, node: segment.noteWrite(), source: segment.source, value, site, callers: callersOf(site), byTask: scheduler.running !== undefined, adds, companions: place.group.companions });
}
