// Runs a model on a trace, and keeps every occurrence of every finding.
import type { Findings, Model, Story } from "../../analysis/detectors/model.js";
import { Execution } from "../../analysis/execution/index.js";
import { siteOf } from "../../analysis/execution/origin.js";
import type { Trace } from "../../analysis/trace/file.js";
import { resolveParameters } from "../../runtime/backends/machine/parameters.js";

export interface Occurrence {
  address: number;
  size: number;
  /** Sites. */
  earlier: number;
  later: number;
  notes?: string[];
  story?: Story;
}

export function run(model: Model, trace: Trace, parameters: Record<string, unknown> = {}) {
  const found: Occurrence[] = [];
  const findings: Findings = {
    race: (address, size, earlier, later, notes) => void found.push({ address, size, earlier: siteOf(earlier), later: siteOf(later), notes: notes?.() }),
    tell: (address, size, earlier, later, story) => void found.push({ address, size, earlier: siteOf(earlier), later: siteOf(later), story: story("x") }),
  };
  const outcome = model.run(new Execution(trace), resolveParameters<Record<string, unknown>>(model.parameters, parameters) as never, findings);
  const pairs = [...new Map(found.map(({ earlier, later }) => [`${earlier} ${later}`, [earlier, later]])).values()];
  return { ...outcome, found, pairs };
}

/** By byte, the later site of its first race. */
export function firstRaces(found: Occurrence[]): Record<number, number> {
  const first: Record<number, number> = {};
  for (const { address, size, later } of found) for (let byte = address; byte < address + size; byte++) first[byte] ??= later;
  return first;
}
