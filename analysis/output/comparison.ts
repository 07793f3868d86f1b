// Every model on one trace, as one table.
import { page } from "../../runtime/report/formats/html.js";
import { type Markup, html } from "../../runtime/report/formats/markup.js";
import { toSafeJson } from "../../runtime/report/saved/json.js";
import { type Result, type Score, scoreOf } from "../detectors/run.js";
import type { Execution } from "../execution/index.js";
import { figure, sizeOf, textTable } from "./figures.js";
import { type Format, modelData, slowdownOf } from "./one-model.js";
import { factList, traceData, traceFacts } from "./trace-facts.js";

const HEADINGS = ["model", "found", "missed", "extra", "metadata", "modelled cost"];
const KEY = "Found and missed divide the findings of hb. An extra finding is on bytes where hb has none.";

type Row = Result & Score;

function cellsOf(row: Row): string[] {
  const slowdown = slowdownOf(row);
  return [row.model.name, ...[row.found, row.missed, row.extra].map(figure), sizeOf(row.metadataBytes), slowdown === undefined ? "-" : `${slowdown.toFixed(3)}×`];
}

const bar = (most: number, ...parts: [style: string, value: number][]): Markup =>
  html`<td><span class="bar">${parts.map(([style, value]) => html`<i class="${style}" style="width:${most > 0 ? ((100 * value) / most).toFixed(1) : 0}%"></i>`)}</span></td>`;

function drawn(rows: Row[]): Markup {
  const logBytes = ({ metadataBytes }: Row): number => Math.log2(1 + metadataBytes);
  const overhead = (row: Row): number => Math.max(0, (slowdownOf(row) ?? 1) - 1);
  const [findings, bytes, cost] = [(row: Row) => row.found + row.missed + row.extra, logBytes, overhead].map((measure) => Math.max(...rows.map(measure)));
  const body = rows.map((row) => {
    const [name, found, missed, extra, size, slowdown] = cellsOf(row);
    return html`<tr><th title="${row.model.question}">${name}</th><td>${found}</td><td>${missed}</td><td>${extra}</td>
${bar(findings, ["good", row.found], ["faint", row.missed], ["bad", row.extra])}<td>${size}</td>${bar(bytes, ["", logBytes(row)])}<td>${slowdown}</td>${bar(cost, ["", overhead(row)])}</tr>
`;
  });
  return html`<div class="scroll"><table><tr>${[...HEADINGS.slice(0, 4), "", HEADINGS[4], "log scale", HEADINGS[5], "overhead"].map((text) => html`<th>${text}</th>`)}</tr>
${body}</table></div>
<p class="key"><i class="good"></i>found<i class="faint"></i>missed<i class="bad"></i>extra</p><p>${KEY}</p>`;
}

/** The first result is that of `hb`. */
export function formatComparison(results: Result[], execution: Execution, format: Exclude<Format, "sarif">): string {
  const rows = results.map((result) => ({ ...result, ...scoreOf(result, results[0]) }));
  switch (format) {
    case "text":
      return `${textTable([HEADINGS, ...rows.map(cellsOf)], 1)}\n${KEY}\n\n${textTable(traceFacts(execution), 2, "  ")}`;
    case "json": {
      const models = rows.map((row) => ({ ...modelData(row), findings: row.findings.length, found: row.found, missed: row.missed, extra: row.extra }));
      return toSafeJson({ format: "lard-comparison", version: 1, trace: traceData(execution), models });
    }
    case "html":
      return page(`${rows.length} models on ${execution.trace.name}`, html`<section>${drawn(rows)}</section><section>${factList(traceFacts(execution))}</section>`);
  }
}
