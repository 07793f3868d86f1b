// The findings of one model as a report, followed by its statistics.
import { page, reportBody } from "../../runtime/report/formats/html.js";
import { countFindings, formatListing } from "../../runtime/report/formats/listing.js";
import { html } from "../../runtime/report/formats/markup.js";
import { formatSarif } from "../../runtime/report/formats/sarif.js";
import { toSafeJson, toStored } from "../../runtime/report/saved/json.js";
import type { Report } from "../../runtime/report/saved/report.js";
import type { Result } from "../detectors/run.js";
import type { Execution } from "../execution/index.js";
import { figure, sizeOf, textTable } from "./figures.js";
import { type Fact, factList, traceData, traceFacts } from "./trace-facts.js";

export type Format = "text" | "json" | "sarif" | "html";

export const slowdownOf = ({ cycles }: Result): number | undefined => cycles && (cycles.baseline === 0 ? 1 : cycles.total / cycles.baseline);

export const modelData = ({ model, config, statistics, metadataBytes, cycles }: Result): object =>
  ({ model: model.name, parameters: config, statistics, metadataBytes, modelledCycles: cycles });

function factsOf(result: Result, execution: Execution): Fact[] {
  const slowdown = slowdownOf(result);
  return [
    ["model", result.model.name],
    ...traceFacts(execution),
    ...Object.entries(result.statistics).map(([label, value]): Fact => [label, figure(value)]),
    ["metadata", sizeOf(result.metadataBytes)],
    ...(slowdown === undefined ? [] : [["modelled cost", `${slowdown.toFixed(3)}×`] satisfies Fact]),
  ];
}

export function formatResult(result: Result, execution: Execution, format: Format, version: string): string {
  const report: Report = { findings: result.findings, suppressions: [] };
  const analysis = { ...modelData(result), trace: traceData(execution) };
  switch (format) {
    case "text":
      return `${formatListing(report)}\n${textTable(factsOf(result, execution), 2, "  ")}`;
    case "json":
      return toSafeJson({ ...toStored(report), ...analysis });
    case "sarif":
      return formatSarif(report, version, analysis);
    case "html":
      return page(countFindings(report), html`${reportBody(report)}<section><h2>${result.model.question}</h2>${factList(factsOf(result, execution))}</section>`);
  }
}
