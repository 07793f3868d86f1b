// Tells a turned condition as steps: the test, the other thread's write, and the use.
import type { Site } from "../abi.js";
import { type AccessKind, READ } from "../backends/access.js";
import { describeAccess } from "../report/describe.js";
import type { SequenceFinding, Step } from "../report/finding.js";
import { asStep } from "../report/text.js";
import { run } from "../run.js";
import type { Turn, Watch } from "./watch.js";

const STACK_DEPTH = 6;

/** A hot loop can meet the same mistake many times, and resolving sites is slow. */
const described = new Map<string, SequenceFinding>();

function ownStep(kind: AccessKind, site: Site): Step {
  const { slot, time } = run.lard.thread;
  return asStep(describeAccess({ slot, time, kind, site, start: 0, end: 0 }, run.threads, run.sites));
}

function show(value: unknown): string {
  if (typeof value === "symbol") return "another value";
  return typeof value === "object" && value !== null ? "an object" : typeof value === "string" ? JSON.stringify(value) : String(value);
}

function describe(watch: Watch, { cause: { reading, value }, write }: Turn, kind: AccessKind, site: Site): SequenceFinding {
  const test = { ...ownStep(READ, watch.site), action: "test" };
  const read = { ...ownStep(READ, reading.site), action: "read for that test" };
  const other = asStep(describeAccess(write, run.threads, run.sites));
  const use = ownStep(kind, site);
  const name = reading.nameWith(read.location?.subject ?? "");
  const isElsewhere = read.location?.line !== test.location?.line || read.location?.file !== test.location?.file;
  const steps = [test, ...(isElsewhere ? [read] : []), other, { ...use, action: `dependent ${use.action}`, stack: run.sites.currentStack(STACK_DEPTH).slice(1) }];
  return {
    kind: "if-condition",
    summary: `${other.by} made a condition on ${name} ${!watch.truth} before ${use.by} relied on it`,
    steps,
    culprit: steps.length - 1,
    notes: [`${name} was ${show(reading.value)} for the test, and ${show(value)} at the use`, "make the test and the use one step, with a compare-exchange or under one lock"],
  };
}

/** For the access at `site` that is now running. */
export function findingFor(watch: Watch, turn: Turn, kind: AccessKind, site: Site): SequenceFinding {
  const key = `${watch.site} ${turn.write.site} ${site} ${kind}`;
  if (!described.has(key)) described.set(key, describe(watch, turn, kind, site));
  return described.get(key)!;
}
