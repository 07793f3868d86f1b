// Runs a model, and compares what it found with what `hb` found.
import type { Finding } from "../../runtime/report/finding.js";
import { mergeReports } from "../../runtime/report/saved/report.js";
import type { Execution } from "../execution/index.js";
import { TraceError } from "../trace/chunks.js";
import { ByteSet } from "./byte-set.js";
import { Collection } from "./collection.js";
import type { Model, Outcome } from "./model.js";

export interface Result extends Outcome {
  model: Model;
  config: Record<string, unknown>;
  collection: Collection;
  findings: Finding[];
}

/** `found` and `missed` divide the findings of `hb`. `extra` counts the model's own. */
export interface Score {
  found: number;
  missed: number;
  extra: number;
}

function withinMemory({ name }: Model, { trace }: Execution, run: () => Outcome): Outcome {
  try {
    return run();
  } catch (error) {
    if (!(error instanceof RangeError && /used up|allocation failed|maximum size/.test(error.message))) throw error;
    throw new TraceError(`the ${name} model has no room for the memory that ${trace.name} touches. The fasttrack model needs the least.`);
  }
}

/** `config` must come from the model's own parameters. */
export function runModel(model: Model, config: Record<string, unknown>, execution: Execution): Result {
  const collection = new Collection(execution.names);
  const outcome = withinMemory(model, execution, () => model.run(execution, config as never, collection));
  const { findings } = mergeReports([{ findings: Array.from(collection.found.values(), ({ finding }) => finding), suppressions: [] }]);
  return { ...outcome, model, config, collection, findings };
}

/** How many of the findings of `own` occurred on a byte on which `other` found anything. */
function sharedWith(own: Collection, other: Collection): number {
  const bytes = ByteSet.union(Array.from(other.found.values(), (each) => each.bytes));
  return Array.from(own.found.values()).filter((each) => each.bytes.overlaps(bytes)).length;
}

/** Goes by bytes and not by places, because after the first race on a byte, exact detectors too name different pairs. */
export function scoreOf({ collection }: Result, { collection: exact }: Result): Score {
  const found = sharedWith(exact, collection);
  return { found, missed: exact.found.size - found, extra: collection.found.size - sharedWith(collection, exact) };
}
