// Tells of a lost update or a stale check.
import type { Site } from "../abi.js";
import type { Location, Step } from "../report/finding.js";
import { run } from "../run.js";
import { type CauseNode, type Segment, present } from "./causes.js";
import type { Write } from "./places.js";
import { scheduler } from "./task.js";

export interface Evidence {
  read: Site;
  /** The statement of the task, if a helper made the read. */
  caller?: Site;
  /** The branch, for a stale check. */
  branch?: Site;
  pause: Site;
  write: Write;
  use: Site;
  writes: boolean;
  /** The use is in the task's own text. */
  isOwn?: boolean;
}

const THIS_TASK = "this task";
const STACK_DEPTH = 10;

/** For each pair of sites, the period in which it was last told: a test runner wants it once for each test. */
const told = new Map<string, number>();

function stepAt(action: string, by: string, site: Site, frames: Location[] = []): Step {
  const location = run.sites.resolve(site).at(0);
  const stack = frames.slice(1);
  return { action, by, location: location && run.sites.withCode(location), stack: stack.length > 0 ? stack : undefined };
}

const isOnSameLine = (a: Step, b: Step): boolean => a.location?.file === b.location?.file && a.location?.line === b.location?.line;

/** The latest finding. A setter's store and the assignment that called it are one. */
let latest: { segment: Segment; statement: Site | undefined; node: CauseNode } | undefined;

export function tell({ read, caller, branch, pause, write, use, writes, isOwn }: Evidence): void {
  const [{ segment }, statement] = [present, scheduler.running?.statement];
  if (isOwn && latest?.segment === segment && latest.statement === statement && latest.node === write.node) return;
  latest = caller && !isOwn ? { segment, statement, node: write.node } : undefined;

  const pair = `${read} ${use}`;
  const { period } = run.occurrences;
  if (told.get(pair) === period) return;
  told.set(pair, period);

  const first = stepAt("read", THIS_TASK, read, caller ? [...run.sites.resolve(read), ...run.sites.resolve(caller)] : []);
  const test = branch === undefined ? undefined : stepAt("test", THIS_TASK, branch);
  const steps = [
    ...(test === undefined ? [first] : isOnSameLine(first, test) ? [test] : [first, test]),
    stepAt("await", THIS_TASK, pause),
    stepAt("write", write.byTask ? "another task" : "other code", write.site, run.sites.resolve(write.callers)),
    stepAt(writes ? "stale write" : "stale use", THIS_TASK, use, run.sites.currentStack(STACK_DEPTH)),
  ];
  const place = first.location?.subject || "a value";
  run.reporter.tell({
    kind: test === undefined ? "lost-update" : "stale-check",
    summary: test === undefined ? `${place} changed while this task was suspended, and is overwritten unread` : `a condition on ${place} turned around while this task was suspended`,
    steps,
    culprit: steps.length - 1,
    notes: [`a hint, not a proof; ${test === undefined ? "read it" : "test it"} again after the await, or keep other tasks out until the write (docs/async.md)`],
  });
}
