// Tells of a lost update or a stale check.
import type { Site } from "../abi.js";
import type { Location, Step } from "../report/finding.js";
import { run } from "../run.js";
import type { Write } from "./places.js";

export interface Evidence {
  read: Site;
  /** The branch, for a stale check. */
  branch?: Site;
  pause: Site;
  write: Write;
  use: Site;
  writes: boolean;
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

export function tell({ read, branch, pause, write, use, writes }: Evidence): void {
  const pair = `${read} ${use}`;
  const { period } = run.occurrences;
  if (told.get(pair) === period) return;
  told.set(pair, period);

  const first = stepAt("read", THIS_TASK, read);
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
