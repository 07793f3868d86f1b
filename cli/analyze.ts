import { MOST_FINDINGS } from "../analysis/detectors/collection.js";
import { MODELS } from "../analysis/detectors/index.js";
import { runModel } from "../analysis/detectors/run.js";
import { formatComparison } from "../analysis/output/comparison.js";
import { figure } from "../analysis/output/figures.js";
import { type Format, formatResult } from "../analysis/output/one-model.js";
import { UsageError } from "../runtime/options.js";
import { RACE_EXIT_CODE } from "../runtime/report/reporter.js";
import { say } from "../transformer/hosts/messages.js";
import { print } from "./output.js";
import { choose, configure, describeParameters, withExecution } from "./traces.js";

export interface AnalyzeFlags {
  model: string;
  format: Format;
  machine?: string;
  describe?: boolean;
}

const ALL = { name: "all" };

export function analyze(path: string | undefined, { model: name, format, machine, describe }: AnalyzeFlags, version: string): void {
  const isComparison = choose("model", name, [...MODELS, ALL]) === ALL;
  const models = MODELS.filter((model) => isComparison || model.name === name);
  if (describe) return print(models.map((model) => `${model.name}: ${model.question}\n${describeParameters(model)}`).join("\n"));
  if (path === undefined) throw new UsageError("lard analyze needs a trace. Make one with lard run --record FILE.");
  if (isComparison && format === "sarif") throw new UsageError("SARIF holds the findings of one model. Name one, or use --format text, json or html.");
  const configs = configure(models, machine);

  print(withExecution(path, (execution, bar) => {
    const results = models.map((model, index) => {
      bar.label = isComparison ? `${model.name}, ${index + 1} of ${models.length}` : model.name;
      return runModel(model, configs[index], execution);
    });
    bar.erase();
    for (const { model, collection } of results) if (collection.isFull) say(`warning: only the first ${figure(MOST_FINDINGS)} findings of ${model.name} are kept`);
    // In a comparison the extra findings of a model are data about that model, and no verdict on the program.
    if (results[0].findings.length > 0) process.exitCode = RACE_EXIT_CODE;
    return isComparison && format !== "sarif" ? formatComparison(results, execution, format) : formatResult(results[0], execution, format, version);
  }));
}
