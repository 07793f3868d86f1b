import { causeOf, codeOf } from "../runtime/node/reporting/files.js";
import { readReport } from "../runtime/node/reporting/report-file.js";
import { UsageError } from "../runtime/options.js";
import { formatHtml } from "../runtime/report/formats/html.js";
import { formatListing } from "../runtime/report/formats/listing.js";
import { formatSarif } from "../runtime/report/formats/sarif.js";
import { printable } from "../runtime/report/printable.js";
import { RACE_EXIT_CODE } from "../runtime/report/reporter.js";
import { formatJson } from "../runtime/report/saved/json.js";
import { type Report, mergeReports } from "../runtime/report/saved/report.js";
import { print } from "./output.js";

const FORMATS = { text: formatListing, json: formatJson, sarif: formatSarif, html: formatHtml };

/** Prints nothing unless every file is sound, since a partial result could pass for a clean one. */
export function report(files: string[], format: keyof typeof FORMATS, version: string): void {
  const merged = mergeReports(files.map(readOrRefuse));
  if (merged.findings.length > 0) process.exitCode = RACE_EXIT_CODE;
  print(FORMATS[format](merged, version));
}

function readOrRefuse(file: string): Report {
  try {
    return readReport(file);
  } catch (error) {
    throw codeOf(error) === undefined ? error : new UsageError(printable(`cannot read ${file}: ${causeOf(error)}`));
  }
}
