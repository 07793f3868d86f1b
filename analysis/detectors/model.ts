// What a detector model is.
import type { Parameter } from "../../runtime/backends/machine/parameters.js";
import type { SequenceKind } from "../../runtime/report/finding.js";
import type { Execution } from "../execution/index.js";
import type { Address } from "../execution/listener.js";
import type { Origin } from "../execution/origin.js";

/** A finding that is not known to be a data race, as steps in the order in which they happened. */
export interface Story {
  kind: SequenceKind;
  summary: string;
  /** An access needs no `action`. The first is the finding's `earlier`, and one of the others its `later`. */
  steps: { origin: Origin; action?: string }[];
  notes: string[];
}

/** Takes every occurrence, and keeps one finding for each pair of places. The callbacks run only for a new pair. */
export interface Findings {
  /** Two accesses to these very bytes, which happens-before does not order. */
  race(address: Address, size: number, earlier: Origin, later: Origin, notes?: () => string[]): void;
  /** `element` is what the code calls the bytes. */
  tell(address: Address, size: number, earlier: Origin, later: Origin, story: (element: string) => Story): void;
}

export interface Outcome {
  /** By label. */
  statistics: Record<string, number | string>;
  /** The most that the design would hold at once, in its paper's encoding: in hardware, and in memory. */
  metadataBytes: number;
  /** Modelled, for the accesses in the trace alone, without the detector and with it. */
  cycles?: { baseline: number; total: number };
}

/** With no `Config`, any model. */
export interface Model<Config = never> {
  readonly name: string;
  /** What a user learns from it, as a question. */
  readonly question: string;
  readonly parameters: readonly Parameter[];
  /** Throws `MachineError` for parameters that do not go together. */
  run(execution: Execution, config: Config, findings: Findings): Outcome;
}
