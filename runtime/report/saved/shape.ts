// The shape of a saved report. A field that is not named here is let through, so a version can gain optional ones.
import {
  type AccessDescription, type LastSynchronization, type Location, type RaceFinding, SEQUENCE_KINDS, type SequenceFinding, type Step,
  type Suppression, type ThreadDescription,
} from "../finding.js";
import type { Report } from "./report.js";

/** Says what is wrong with the value at `path`, if anything. */
type Shape = (value: unknown, path: string) => string | undefined;

const satisfying = (expected: string, test: (value: unknown) => boolean): Shape => (value, path) =>
  test(value) ? undefined : `${path} ${value === undefined ? "is missing" : `is not ${expected}`}`;

const text = satisfying("a string", (value) => typeof value === "string");
const flag = satisfying("true or false", (value) => typeof value === "boolean");
const count = satisfying("a whole number", (value) => Number.isSafeInteger(value) && (value as number) >= 0);
const anyList = satisfying("a list", Array.isArray);
const anyObject = satisfying("an object", (value) => typeof value === "object" && value !== null);

const oneOf = (...words: string[]): Shape => satisfying(words.map((word) => `"${word}"`).join(" or "), (value) => words.includes(value as string));
const optional = (shape: Shape): Shape => (value, path) => (value === undefined ? undefined : shape(value, path));

const listOf = (shape: Shape): Shape => (value, path) =>
  anyList(value, path) ?? (value as unknown[]).map((item, i) => shape(item, `${path}[${i}]`)).find(Boolean);

const object = <Type>(fields: Record<keyof Type, Shape>): Shape => (value, path) =>
  anyObject(value, path) ?? Object.entries<Shape>(fields).map(([key, shape]) => shape(Reflect.get(value as object, key), path ? `${path}.${key}` : key)).find(Boolean);

export function flawIn(report: unknown): string | undefined {
  const location = object<Location>({
    file: text, line: count, column: count, within: text, endColumn: optional(count), code: optional(text), subject: optional(text),
  });
  const access = object<AccessDescription>({
    action: text,
    thread: object<ThreadDescription>({ name: text, startedAt: optional(location) }),
    location: optional(location),
    lastSynchronization: optional(object<LastSynchronization>({ action: text, location: optional(location), when: oneOf("before", "after", "unknown") })),
  });
  const race = object<RaceFinding>({
    kind: oneOf("race", ...SEQUENCE_KINDS),
    access,
    earlier: access,
    element: text,
    memory: object<RaceFinding["memory"]>({ bytes: optional(object({ start: count, end: count, of: count })), createdAt: listOf(location) }),
    stack: listOf(location),
    releasedSince: optional(flag),
    simultaneous: flag,
    wasmThreads: flag,
    notes: optional(listOf(text)),
  });
  const sequence = object<SequenceFinding>({
    kind: text,
    summary: text,
    steps: listOf(object<Step>({ action: text, by: text, location: optional(location), stack: optional(listOf(location)) })),
    culprit: count,
    notes: listOf(text),
  });
  const finding: Shape = (value, path) => (SEQUENCE_KINDS.some((kind) => kind === (value as SequenceFinding | null)?.kind) ? sequence : race)(value, path);
  const suppression = object<Suppression>({ file: text, line: count, text, used: flag });
  return object<Report>({ findings: listOf(finding), suppressions: listOf(suppression) })(report, "");
}
