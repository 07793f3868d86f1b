// The stored form of a report. Every version that was ever written must stay readable.
import { UsageError } from "../../options.js";
import { printable } from "../printable.js";
import type { Report } from "./report.js";
import { flawIn } from "./shape.js";

const FORMAT = "lard-report";
/** Version 2 adds the kinds of finding that are not data races, and races that a model found. */
const VERSION = 2;

/** JSON leaves some characters bare that a terminal obeys. */
export function toSafeJson(value: unknown): string {
  const escape = (character: string): string => (printable(character) === character ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return `${JSON.stringify(value, undefined, 2).replace(/[^\n -~]/g, escape)}\n`;
}

export function toStored({ findings, suppressions }: Report): object {
  const version = findings.every((finding) => finding.kind === "race" && finding.releasedSince !== undefined) ? 1 : VERSION;
  return { format: FORMAT, version, findings, suppressions };
}

export const formatJson = (report: Report): string => toSafeJson(toStored(report));

/** Throws a `UsageError` that names `file` and the cause. */
export function parseReport(text: string, file: string): Report {
  const refusal = (cause: string): UsageError => new UsageError(printable(`${file} ${cause}`));
  let stored: { format?: unknown; version?: unknown } | null;
  try {
    stored = JSON.parse(text) as typeof stored;
  } catch (error) {
    if (text.trim() === "") throw refusal("is not a lard report: it is empty");
    throw refusal(text.includes(`"${FORMAT}"`) ? `is cut short or damaged: ${(error as Error).message.replace(/\s+/g, " ")}` : "is not a lard report: it is not JSON");
  }
  if (stored?.format !== FORMAT) throw refusal(`is not a lard report: it has no "format": "${FORMAT}"`);
  const { version } = stored;
  if (typeof version === "number" && version > VERSION) throw refusal(`is a report of version ${version}, and this lard reads up to ${VERSION}. Upgrade lard.`);
  const flaw = version === 1 || version === VERSION ? flawIn(stored) : "its version is not one that lard ever wrote";
  if (flaw !== undefined) throw refusal(`is damaged: ${flaw}`);
  return stored as unknown as Report;
}
