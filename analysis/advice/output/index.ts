// Advice as text, JSON or a page. The first two differ in length: a person gets the top of each list, and a program all.
import type { Location } from "../../../runtime/report/finding.js";
import { page } from "../../../runtime/report/formats/html.js";
import { type Markup, html } from "../../../runtime/report/formats/markup.js";
import { printable } from "../../../runtime/report/printable.js";
import { toSafeJson } from "../../../runtime/report/saved/json.js";
import { counted, figure, textTable } from "../../output/figures.js";
import { type Fact, factList, traceData, traceFacts } from "../../output/trace-facts.js";
import { type Advice, type Item, isAction } from "../index.js";
import { barrierEntry } from "./barrier-entry.js";
import { lockEntry } from "./lock-entry.js";
import { paddingEntry } from "./padding-entry.js";
import type { Entry } from "./phrases.js";
import { timelineSection } from "./timeline.js";

export type Format = "text" | "json" | "html";

const FORMAT = "lard-advice";
const VERSION = 1;
const MOST_ACTIONS = 6;
const MOST_LEFT = 6;
const WIDEST_CODE = 120;

function entryOf(item: Item): Entry {
  if (item.kind === "lock") return lockEntry(item);
  return item.kind === "barrier" ? barrierEntry(item) : paddingEntry(item);
}

/** What a person is shown. */
interface Digest {
  title: string;
  entries: Entry[];
  notes: string[];
  facts: Fact[];
}

function notesOf({ items, execution, workload: { window } }: Advice): string[] {
  const notes: string[] = [];
  if (items.every(({ kind }) => kind === "false sharing")) notes.push("The trace has no locks or barriers.");
  if (window.to - window.from < window.total) notes.push(`Modelled figures are for the middle ${figure(window.to - window.from)} of ${counted(window.total, "step")}. Conflicts are from the whole trace.`);
  if (execution.survey.warning && items.some(isAction)) notes.push("The trace was cut short, so a conflict after the cut is not seen.");
  if (items.some(isAction)) notes.push("The model counts only accesses to shared memory, so a program that computes much between them gains less.");
  return notes;
}

function digestOf(advice: Advice): Digest {
  const { items, setup, cycles, execution } = advice;
  const actions = items.filter(isAction);
  const numbered = actions.slice(0, MOST_ACTIONS).map(entryOf).map((entry, index) => ({ ...entry, headline: `${index + 1}. ${entry.headline}` }));
  const entries = [...numbered, ...items.slice(actions.length, actions.length + MOST_LEFT).map(entryOf)];
  const more = items.length - entries.length;
  return {
    title: actions.length === 0 ? "nothing to change" : `${counted(actions.length, "change")} worth making`,
    entries,
    notes: [...(more > 0 ? [`--format json has ${figure(more)} more.`] : []), ...notesOf(advice)],
    facts: [["model", `${setup.scheme} with ${setup.signature} signatures, ${counted(cycles, "cycle")}`], traceFacts(execution)[0]],
  };
}

const withCode = (locations: Location[]): { line: number; code: string }[] =>
  locations.flatMap(({ line, code }) => (code === undefined ? [] : [{ line, code: code.trim().slice(0, WIDEST_CODE) }]));

function entryText({ headline, locations, facts }: Entry): string {
  const lines = [headline, ...withCode(locations).map(({ line, code }) => `     ${line} | ${code}`)];
  return `${lines.map(printable).join("\n")}\n${textTable(facts, 2, "   ")}\n`;
}

function entrySection({ headline, locations, facts }: Entry): Markup {
  return html`<section><h2>${headline}</h2>${withCode(locations).map(({ line, code }) => html`<pre><i>${line}</i>${code}</pre>`)}${factList(facts)}</section>`;
}

function dataOf(item: Item): object {
  const { group, ...rest } = { group: undefined, ...item };
  return { summary: entryOf(item).headline, ...rest, lines: group?.lines };
}

export function formatAdvice(advice: Advice, format: Format): string {
  if (format === "json") {
    const { setup: { scheme, signature, schemeConfig, signatureConfig, speculationConfig }, items, cycles, workload, execution } = advice;
    const model = { scheme, signature, parameters: { ...schemeConfig, ...signatureConfig, ...speculationConfig }, cycles, window: workload.window };
    return toSafeJson({ format: FORMAT, version: VERSION, advice: items.map(dataOf), notes: notesOf(advice), model, trace: traceData(execution) });
  }
  const { title, entries, notes, facts } = digestOf(advice);
  if (format === "text") return `${entries.map(entryText).join("")}${[`lard: ${title}`, ...notes].join("\n")}\n\n${textTable(facts, 2, "  ")}`;
  return page(title, html`${notes.map((note) => html`<p>${note}</p>`)}${entries.map(entrySection)}${timelineSection(advice)}${factList(facts)}`);
}
