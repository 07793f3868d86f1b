// A saved report as SARIF 2.1.0, with what GitHub's code scanning asks for.
import type * as Sarif from "sarif";
import type { AccessDescription, Finding, Location, RaceFinding, SequenceFinding, Suppression } from "../finding.js";
import { printable } from "../printable.js";
import { toSafeJson } from "../saved/json.js";
import { type Report, unusedIn } from "../saved/report.js";
import { detailsOf, headline } from "../text.js";
import { fingerprinter } from "./fingerprint.js";
import { asSaved } from "./listing.js";

function rule(id: string, name: string, level: "error" | "warning", [short, full, help]: string[]): Sarif.ReportingDescriptor {
  return {
    id,
    name,
    shortDescription: { text: short },
    fullDescription: { text: full },
    help: { text: help },
    defaultConfiguration: { level },
    properties: { precision: level === "error" ? "very-high" : "high", tags: ["correctness", "concurrency"] },
  };
}

/** Hints are warnings, and proofs are errors. */
const RULES: Record<Finding["kind"], Sarif.ReportingDescriptor> = {
  race: rule("data-race", "DataRace", "error", [
    "Data race on shared memory",
    "Two threads touched the same byte, at least one wrote, they were not both atomic, and nothing ordered them.",
    "Order the two accesses with a lock, a message or Atomics, or make both of them atomic.",
  ]),
  "lost-update": rule("lost-update", "LostUpdate", "warning", [
    "Update lost across an await",
    "A task read a place and suspended, another task changed the place, and the first then wrote it without reading it again.",
    "Read the place again after the await, or keep other tasks out with a lock.",
  ]),
  "stale-check": rule("stale-check", "StaleCheck", "warning", [
    "Condition gone stale across an await",
    "A task branched on a condition and suspended, another task turned the condition around, and the first went on to use the place.",
    "Test the condition again after the await, or act on it before the await.",
  ]),
  "if-condition": rule("if-condition", "IfConditionRace", "warning", [
    "Condition on shared memory turned around by another thread",
    "A thread took a branch, and another thread turned its condition around before the branch relied on it.",
    "Test and act in one step, with compareExchange or under a lock.",
  ]),
  deadlock: rule("deadlock", "Deadlock", "error", [
    "Every thread waits for ever",
    "Every live thread was in an Atomics.wait with no timeout, or was idle with nothing left that could wake it.",
    "Take locks in one order, and notify after each write that a waiter depends on.",
  ]),
  conflict: rule("conflict", "UnorderedConflict", "warning", [
    "Unordered accesses to one word or cache line",
    "A model that does not tell bytes apart saw two threads conflict with nothing between them. It is a data race or false sharing.",
    "If the hb model reports these places, order the accesses. If not, keep the data of different threads apart.",
  ]),
  lockset: rule("lockset", "NoCommonLock", "warning", [
    "Shared data that no one lock guards",
    "Several threads used this data and one wrote it, and no lock was held at all of those accesses.",
    "Hold the same lock at each access, unless something other than a lock orders them in every run.",
  ]),
  "order-sensitive": rule("order-sensitive", "OrderSensitiveSections", "warning", [
    "Critical sections whose order decides the result",
    "Two critical sections under one lock conflict, and only the luck of who took the lock first ordered them.",
    "If either order is not right, order them with a condition, a barrier or a message.",
  ]),
  stall: rule("stall", "StalledAccess", "warning", [
    "Access to data inside another thread's critical section",
    "A thread touched data that another was using in a critical section, without taking its lock.",
    "Take the same lock for this access.",
  ]),
};

/** Code scanning refuses a whole file for one result that has no place. */
const NOWHERE: Location = { file: "[unknown]", line: 1, column: 1, within: "" };

const EARLIER_ID = 1;
const LONGEST_SNIPPET = 500;

/** In a message, braces are placeholders and brackets are links. */
const literally = (text: string): string => printable(text).replace(/[{}]/g, "$&$&").replace(/[\\[\]]/g, "\\$&");

function artifactOf(file: string): Sarif.ArtifactLocation {
  const encode = (path: string): string => path.toWellFormed().split("/").map(encodeURIComponent).join("/");
  // A file on another drive has no relative name.
  if (/^[a-z]:\//i.test(file)) return { uri: `file:///${file.slice(0, 2)}${encode(file.slice(2))}` };
  return { uri: encode(file), uriBaseId: "%SRCROOT%" };
}

function physical({ file, line, column, endColumn, code }: Location): Sarif.PhysicalLocation {
  const startLine = Math.max(line, 1);
  return {
    artifactLocation: artifactOf(file),
    region: { startLine, startColumn: Math.max(column, 1), endColumn: endColumn && endColumn >= column ? endColumn : undefined },
    contextRegion: code !== undefined && code.length <= LONGEST_SNIPPET ? { startLine, snippet: { text: code } } : undefined,
  };
}

function locationOf(location: Location | undefined, message?: string): Sarif.Location {
  return {
    physicalLocation: location && physical(location),
    logicalLocations: location?.within ? [{ fullyQualifiedName: location.within, kind: "function" }] : undefined,
    message: message === undefined ? undefined : { text: literally(message) },
  };
}

const labelOf = ({ action, thread }: AccessDescription): string => `${action} by ${thread.name}`;

function raceResult(finding: RaceFinding): Sarif.Result {
  const { access, earlier, stack } = finding;
  const details = detailsOf(finding, asSaved).filter(([label]) => label !== "stack").map(([label, lines]) => literally(`${label}: ${lines.join(" ")}`));
  const summary = `${literally(`${headline(finding)}: this ${labelOf(access)}, and`)} [${literally(`the ${labelOf(earlier)}`)}](${EARLIER_ID}).`;
  return {
    message: { text: [summary, ...details].join("\n") },
    locations: [locationOf(access.location ?? earlier.location ?? NOWHERE, labelOf(access))],
    relatedLocations: [{ id: EARLIER_ID, ...locationOf(earlier.location, labelOf(earlier)) }],
    stacks: stack.length > 0 ? [{ frames: stack.map((frame) => ({ location: locationOf(frame) })) }] : undefined,
  };
}

function sequenceResult({ summary, steps, culprit, notes }: SequenceFinding): Sarif.Result {
  const places = steps.map(({ action, by, location }) => locationOf(location ?? NOWHERE, `${action} by ${by}`));
  const stacks = steps.flatMap(({ location, stack = [] }) => (stack.length > 0 ? { frames: [location, ...stack].map((frame) => ({ location: locationOf(frame) })) } : []));
  return {
    message: { text: [summary, ...notes].map(literally).join("\n") },
    locations: [places[culprit] ?? locationOf(NOWHERE)],
    relatedLocations: places.map((place, index) => ({ id: index + 1, ...place })),
    codeFlows: places.length > 0 ? [{ threadFlows: [{ locations: places.map((location) => ({ location })) }] }] : undefined,
    stacks: stacks.length > 0 ? stacks : undefined,
  };
}

function resultOf(finding: Finding, fingerprint: string): Sarif.Result {
  const { id, defaultConfiguration } = RULES[finding.kind];
  const details = finding.kind === "race" ? raceResult(finding) : sequenceResult(finding);
  return { ruleId: id, level: defaultConfiguration!.level, ...details, partialFingerprints: { "lardFinding/v1": fingerprint } };
}

function notificationOf({ file, line, text }: Suppression): Sarif.Notification {
  return { level: "note", message: { text: literally(`unused suppression: ${text}`) }, locations: [locationOf({ file, line, column: 1, within: "" })] };
}

export function formatSarif(report: Report, version: string, properties?: Sarif.PropertyBag): string {
  const fingerprintOf = fingerprinter();
  const rules = [...new Set<Finding["kind"]>(["race", ...report.findings.map(({ kind }) => kind)])].map((kind) => RULES[kind]);
  const log: Sarif.Log = {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{
      tool: { driver: { name: "lard", semanticVersion: version, rules } },
      invocations: [{ executionSuccessful: true, toolConfigurationNotifications: unusedIn(report).map(notificationOf) }],
      columnKind: "utf16CodeUnits",
      results: report.findings.map((finding) => resultOf(finding, fingerprintOf(finding))),
      properties,
    }],
  };
  return toSafeJson(log);
}
