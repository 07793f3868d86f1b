// A saved report as text: what the run printed, and a count.
import type { Finding } from "../finding.js";
import { type Report, unusedIn } from "../saved/report.js";
import { formatReport, formatUnused } from "../text.js";

/** The names in a saved report are already as they should be shown. */
export const asSaved = (file: string): string => file;

const NOUNS: Record<Finding["kind"], string> = {
  race: "data race", "lost-update": "lost update", "stale-check": "stale check", "if-condition": "if-condition race", deadlock: "deadlock",
  conflict: "unordered conflict", lockset: "lockset violation", "order-sensitive": "order-sensitive pair", stall: "stall",
};

export function countFindings({ findings }: Report): string {
  const counts = Object.entries(NOUNS).flatMap(([kind, noun]) => {
    const { length } = findings.filter((finding) => finding.kind === kind);
    return length === 0 ? [] : `${length} ${noun}${length === 1 ? "" : "s"}`;
  });
  return counts.join(", ") || "no findings";
}

export function formatListing(report: Report): string {
  const findings = report.findings.map((finding) => formatReport(finding, asSaved));
  return `${findings.join("")}${formatUnused(unusedIn(report))}lard: ${countFindings(report)}\n`;
}
