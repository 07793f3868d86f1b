// A finding as plain data, apart from any way of printing it.

/** A place in the original source. Lines and columns count from 1. */
export interface Location {
  file: string;
  line: number;
  column: number;
  /** The enclosing function, or empty. */
  within: string;
  /** Just past the expression, if it ends on the same line. */
  endColumn?: number;
  /** The text of the line. */
  code?: string;
  /** What the code calls the memory that it accesses. */
  subject?: string;
}

export interface ThreadDescription {
  /** Such as `worker 2` or `the main thread`. */
  name: string;
  startedAt?: Location;
}

export interface LastSynchronization {
  /** Such as `atomic store` or `receiving a message`. */
  action: string;
  location?: Location;
  /** Whether it came before or after its thread's racing access. */
  when: "before" | "after" | "unknown";
}

export interface AccessDescription {
  /** Such as `write` or `atomic read`. */
  action: string;
  thread: ThreadDescription;
  location?: Location;
  /** The thread's latest when the race was found. Only saved findings have it. */
  lastSynchronization?: LastSynchronization;
}

export interface RaceFinding {
  kind: "race";
  /** The access that was refused, or that found the race. */
  access: AccessDescription;
  earlier: AccessDescription;
  /** Such as `cells[3]` or `Account.balance`. */
  element: string;
  /** A shared object has no bytes to name. */
  memory: { bytes?: { start: number; end: number; of: number }; createdAt: Location[] };
  /** The stack of the thread that found the race. */
  stack: Location[];
  /** Whether the earlier access's thread has released since, though never to this one. A model does not say. */
  releasedSince?: boolean;
  /** The accesses overlapped in real time, so the race was found after both, at a synchronization. */
  simultaneous: boolean;
  /** The program has a shared `WebAssembly.Memory`, so it may have order that the detector did not see. */
  wasmThreads: boolean;
  /** What a model has to add. */
  notes?: string[];
}

export const SEQUENCE_KINDS = ["lost-update", "stale-check", "if-condition", "deadlock", "conflict", "lockset", "order-sensitive", "stall"] as const;
export type SequenceKind = (typeof SEQUENCE_KINDS)[number];

export interface Step {
  /** Such as `read`, `await` or `wait`. */
  action: string;
  /** Such as `this task` or `worker 2`. */
  by: string;
  location?: Location;
  /** The callers of `location`, innermost first. */
  stack?: Location[];
}

/** A finding that is told as steps, in the order in which they happened. It throws nothing. */
export interface SequenceFinding {
  kind: SequenceKind;
  /** One line that says what went wrong. */
  summary: string;
  steps: Step[];
  /** The index of the step at which the finding is shown in an editor. */
  culprit: number;
  notes: string[];
}

/** Anything that lard reports. Its `kind` says which. */
export type Finding = RaceFinding | SequenceFinding;

export const locationOf = (finding: Finding): Location | undefined =>
  finding.kind === "race" ? finding.access.location : finding.steps[finding.culprit]?.location;

/** The places that tell a finding from others of its kind. Every way to the same stale use is the same mistake. */
export function placesOf(finding: Finding): (Location | undefined)[] {
  if (finding.kind === "race") return [finding.access.location, finding.earlier.location];
  return finding.kind === "deadlock" ? finding.steps.map(({ location }) => location) : [finding.steps[0]?.location, locationOf(finding)];
}

/** A line of a suppressions file, or a `lard-ignore` comment. */
export interface Suppression {
  file: string;
  line: number;
  text: string;
  used: boolean;
}

function placeOf(location: Location | undefined): string {
  // Different programs go by one name such as `[worker eval]`.
  return `${location?.file}:${location?.line}:${location?.column}${location?.file.startsWith("[") ? ` ${location.code}` : ""}`;
}

/** What makes two findings the same: their kind and their places, in any order. */
export function identityOf(finding: Finding): string {
  return [finding.kind, ...placesOf(finding).map(placeOf).sort()].join("\n");
}
