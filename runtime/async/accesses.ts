// Judges each read and write of a running task, and records the writes that suspended tasks need to know of.
import type { Site } from "../abi.js";
import { run } from "../run.js";
import { Use } from "./abi.js";
import { present } from "./causes.js";
import { Action, type Check, actionOf } from "./checks.js";
import { tell } from "./findings.js";
import { ABSENT, type Place, type Places, areAlike, clock, isObject } from "./places.js";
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
  const read = new Read(table, object, key, value, site);
  const place = task.hasPast ? table.find(object, key) : undefined;
  if (place === undefined || !reread(task, place, read, use)) task.note(read);
  return read;
}

/** Returns whether the task had a watch of its own. */
function reread(task: Task, place: Place, { table, object, key, value, site }: Read, use: Use): boolean {
  let isTest = (use & Use.Test) !== 0;
  for (let actor: Task | undefined = task; actor !== undefined; actor = actor.principal) {
    isTest ||= actor.testing > 0 && !(use & Use.Followed);
    if (actor.checks?.length) {
      const holder = actor;
      if (isTest) actor.dropChecks((check) => check.readOf(table, object, key) !== undefined);
      else if (place.writes !== undefined) actor.dropChecks((check) => isStale(holder, check, check.readOf(table, object, key), Action.Read, site));
    }
    const watch = actor.watches?.get(place);
    watch?.learn(value);
    if (watch !== undefined) watch.site = site;
  }
  return task.watches?.has(place) === true;
}

function isStale(task: Task, check: Check, read: Read | undefined, action: Action, site: Site): boolean {
  const givesBack = action === Action.Update && read !== undefined && task.hasUpdated(read);
  const turning = read !== undefined && !givesBack && check.isReliedOnBy(read, action) ? check.turningWrite() : undefined;
  if (turning === undefined) return false;
  const [turned, write] = turning;
  tell({ read: turned.site, branch: check.site, pause: task.pauseAt(write.time), write, use: site, writes: action !== Action.Read });
  return true;
}

/** Whether the task stores just what another did, having got it from the same place. */
function repeats(task: Task, { latest }: Place, value: unknown): boolean {
  return latest !== undefined && Object.is(latest.value, value) && (isObject(value) || (task.received === value && latest.source === present.segment.source));
}

/** `grows` is given for the size of a collection. */
export function writePlace(table: Places, object: object, key: unknown, value: unknown, site: Site, use: Use, grows?: boolean): void {
  const task = scheduler.running;
  const place = table.find(object, key);
  let isOver = task === undefined || place === undefined || !task.hasPast || (!(use & (Use.Literal | Use.Relative)) && repeats(task, place, value));
  for (let actor = task; actor !== undefined; actor = actor.principal) {
    const holder = actor;
    // Having written the place, the task no longer relies on what it held.
    if (actor.checks?.length) {
      actor.dropChecks((check) => {
        const read = check.readOf(table, object, key);
        isOver ||= isStale(holder, check, read, actionOf(use), site);
        return read !== undefined;
      });
    }
    const watch = place && actor.watches?.get(place);
    if (watch !== undefined && !isOver && !(use & Use.Relative)) {
      const write = watch.lostWrite(value, grows !== undefined);
      const changesNothing = (use & Use.Literal || value === ABSENT) && write === place!.latest && areAlike(write?.value, value);
      if (write !== undefined && !changesNothing) tell({ read: watch.site, pause: actor.pauseAt(write.time), write, use: site, writes: true });
      isOver = true;
    }
  }
  if (use & Use.Relative && grows === undefined) task?.noteUpdate(new Read(table, object, key, undefined, site));
  if (place !== undefined) record(place, value, site, grows === true);
  for (let actor = task; actor !== undefined; actor = actor.principal) {
    const watch = place && actor.watches?.get(place);
    if (watch !== undefined) watch.learn(value);
    else if (actor === task && use & Use.Relative) actor.note(new Read(table, object, key, value, site));
    else actor.noteWrite(new Read(table, object, key, value, -site));
  }
}

export function record(place: Place, value: unknown, site: Site, adds: boolean): void {
  scheduler.tracker.touch?.();
  const { segment } = present;
  place.record({ time: ++clock.time, node: segment.noteWrite(), source: segment.source, value, site, callers: callersOf(site), byTask: scheduler.running !== undefined, adds });
}
