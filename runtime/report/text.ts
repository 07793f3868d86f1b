// A finding as text.
import type { AccessDescription, Finding, Location, RaceFinding, SequenceFinding, SequenceKind, Step, Suppression, ThreadDescription } from "./finding.js";
import { printable } from "./printable.js";

export type FileNamer = (file: string) => string;

/** Longer lines, as in minified code, are cut around the expression. */
const FRAME_WIDTH = 140;
const LABEL_WIDTH = 12;

const WASM_NOTE = [
  "this program has WebAssembly threads (a shared WebAssembly.Memory), whose atomics lard cannot see;",
  'if they order these accesses, say so with acquire and release from "lard" (docs/hooks.md)',
];

export const TITLES: Record<SequenceKind, string> = {
  "lost-update": "LostUpdate", "stale-check": "StaleCheck", "if-condition": "IfConditionRace", deadlock: "Deadlock",
  conflict: "UnorderedConflict", lockset: "NoCommonLock", "order-sensitive": "OrderSensitiveSections", stall: "StalledAccess",
};

export function place({ file, line, column }: Location, name: FileNamer): string {
  return `${name(file)}:${line}:${column}`;
}

export function frame(location: Location, name: FileNamer): string {
  return `${place(location, name)}${location.within ? ` in ${location.within}` : ""}`;
}

export function headline(finding: Finding): string {
  if (finding.kind !== "race") return `${TITLES[finding.kind]}: ${finding.summary}`;
  const { access, earlier, element, simultaneous } = finding;
  return `${access.action} of ${element} races with ${simultaneous ? "a simultaneous" : "an earlier"} ${earlier.action}`;
}

export const asStep = ({ action, thread, location }: AccessDescription): Step => ({ action, by: thread.name, location });

function stepLine({ action, by, location }: Step, name: FileNamer): string {
  return `  ${action} by ${by} at ${location ? frame(location, name) : "an unknown place"}`;
}

const accessLine = (access: AccessDescription, name: FileNamer): string => stepLine(asStep(access), name);

/** A line of code, cut at both ends of the expression. */
export function excerptOf({ code, column, endColumn, subject }: Location): [before: string, marked: string, after: string] | undefined {
  if (code === undefined || column > code.length) return undefined;
  const start = column - 1;
  // A site from the stack has no extent, and points at a name.
  const end = endColumn ? endColumn - 1 : subject === undefined ? start + (/^[\w$]+/.exec(code.slice(start))?.[0].length ?? 1) : code.trimEnd().length;
  const from = code.length > FRAME_WIDTH ? Math.max(0, start - FRAME_WIDTH / 4) : 0;
  const to = from + FRAME_WIDTH;
  const cut = Math.max(start + 1, Math.min(end, to));
  return [(from > 0 ? "…" : "") + code.slice(from, start), code.slice(start, cut), code.slice(cut, to) + (to < code.length ? "…" : "")];
}

function codeFrame(location: Location, gutter: number): string[] {
  const excerpt = excerptOf(location);
  if (excerpt === undefined) return [];
  const [before, marked] = excerpt;
  return [
    `    ${String(location.line).padStart(gutter)} | ${excerpt.join("")}`,
    `    ${" ".repeat(gutter)} | ${before.replace(/[^\t]/gu, " ")}${"^".repeat(marked.length)}`,
  ];
}

function bytesOf({ start, end, of }: NonNullable<RaceFinding["memory"]["bytes"]>): string {
  const article = /^(8|1[18](\d{3})*$)/.test(String(of)) ? "an" : "a";
  return `${end - start === 1 ? `byte ${start}` : `bytes ${start}-${end - 1}`} of ${article} ${of}-byte SharedArrayBuffer`;
}

function memoryLines({ element, memory: { bytes, createdAt } }: RaceFinding, name: FileNamer): string[] {
  const [creation, ...callers] = createdAt;
  if (!bytes && !creation) return [];
  const [what, made] = bytes ? [bytesOf(bytes), "created"] : [`${element} of an object`, "allocated"];
  return [creation ? `${what} ${made} at ${place(creation, name)}` : what, ...callers.map((caller) => `called from ${frame(caller, name)}`)];
}

function threadLines(threads: ThreadDescription[], name: FileNamer): string[] {
  const sorted = threads.toSorted((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  const [first, second] = sorted.map((thread) => ({ words: thread.name.split(" "), start: thread.startedAt && place(thread.startedAt, name) }));
  if (first.start && first.start === second.start && first.words[0] === second.words[0]) {
    return [`${first.words[0]}s ${first.words[1]} and ${second.words[1]}, both started at ${first.start}`];
  }
  return sorted.flatMap((thread) => (thread.startedAt ? `${thread.name} started at ${place(thread.startedAt, name)}` : []));
}

function orderLine({ access, earlier, releasedSince, simultaneous }: RaceFinding): string {
  if (simultaneous) return "the two overlapped in time, so both were made; the stack is that of the next synchronization";
  return releasedSince
    ? `${earlier.thread.name} has released since that ${earlier.action}, but ${access.thread.name} has acquired none of it`
    : `${earlier.thread.name} has released nothing since that ${earlier.action}`;
}

function section(label: string, lines: string[]): string[] {
  return lines.map((line, i) => (i === 0 ? `  ${label}` : "").padEnd(LABEL_WIDTH) + line);
}

/** What every format says below the two accesses. */
export function detailsOf(finding: RaceFinding, name: FileNamer): [label: string, lines: string[]][] {
  const details: [string, string[]][] = [
    ["memory", memoryLines(finding, name)],
    ["threads", threadLines([finding.access.thread, finding.earlier.thread], name)],
    ["order", finding.releasedSince === undefined ? [] : [orderLine(finding)]],
    ["note", [...(finding.wasmThreads ? WASM_NOTE : []), ...(finding.notes ?? [])]],
    ["stack", finding.stack.map((location) => frame(location, name))],
  ];
  return details.filter(([, lines]) => lines.length > 0);
}

/** The message of the error: what raced, and where. */
export function formatSummary(finding: RaceFinding, name: FileNamer): string {
  return [headline(finding), accessLine(finding.access, name), accessLine(finding.earlier, name)].map(printable).join("\n");
}

function formatSequence(finding: SequenceFinding, name: FileNamer): string {
  const { steps, notes } = finding;
  const gutter = Math.max(...steps.map(({ location }) => String(location?.line ?? "").length));
  const linesOf = (step: Step): string[] => [
    stepLine(step, name),
    ...(step.location ? codeFrame(step.location, gutter) : []),
    ...(step.stack ?? []).map((caller) => `    called from ${frame(caller, name)}`),
  ];
  return [headline(finding), "", ...steps.flatMap(linesOf), "", ...(notes.length > 0 ? [...section("note", notes), ""] : []), ""].map(printable).join("\n");
}

export function formatReport(finding: Finding, name: FileNamer): string {
  if (finding.kind !== "race") return formatSequence(finding, name);
  const accesses = [finding.access, finding.earlier];
  const details = detailsOf(finding, name).flatMap(([label, lines]) => section(label, lines));
  const gutter = Math.max(...accesses.map(({ location }) => String(location?.line ?? "").length));
  return [
    `DataRaceError: ${headline(finding)}`,
    "",
    ...accesses.flatMap((access) => [accessLine(access, name), ...(access.location ? codeFrame(access.location, gutter) : [])]),
    "",
    ...(details.length > 0 ? [...details, ""] : []),
    "",
  ].map(printable).join("\n");
}

/** Empty if there are none. */
export function formatUnused(unused: Suppression[]): string {
  return unused.map(({ file, line, text }) => `lard: unused suppression at ${printable(`${file}:${line}: ${text}`)}\n`).join("");
}
