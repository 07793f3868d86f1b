// What the commands that read a trace have in common.
import { Execution } from "../analysis/execution/index.js";
import { figure, textTable } from "../analysis/output/figures.js";
import { withTrace } from "../analysis/trace/file.js";
import { type Parameter, resolveParameters } from "../runtime/backends/machine/parameters.js";
import { portableName, projectRoot } from "../runtime/node/reporting/project-root.js";
import { UsageError, blamingUser, parseSettings, suggest } from "../runtime/options.js";
import { say } from "../transformer/hosts/messages.js";
import { ProgressBar } from "./progress.js";

/** A model, a scheme or a signature. */
export interface Configurable {
  readonly name: string;
  readonly parameters: readonly Parameter[];
}

export function choose<Choice extends { name: string }>(noun: string, name: string, choices: readonly Choice[]): Choice {
  const names = choices.map((choice) => choice.name);
  if (names.includes(name)) return choices[names.indexOf(name)];
  throw new UsageError(`unknown ${noun} ${name}. ${suggest(name, names)} Use one of ${names.join(", ")}.`);
}

/** A setting goes to every part that has such a parameter, or with `hard.cores=8` to one, which wins. */
export function configure(parts: readonly Configurable[], settings: string | undefined): Record<string, unknown>[] {
  const known = parts.flatMap(({ name: part, parameters }) => parameters.flatMap(({ name }) => [name, `${part}.${name}`]));
  if (settings !== undefined && known.length === 0) throw new UsageError(`${parts[0].name} has no parameters for --machine to set.`);
  const given = new Map(Object.entries(settings === undefined ? {} : parseSettings(settings, known)));
  return parts.map(({ name: part, parameters }) => {
    const own = parameters.map(({ name }) => [name, given.get(`${part}.${name}`) ?? given.get(name)]);
    return blamingUser(() => resolveParameters<Record<string, unknown>>(parameters, Object.fromEntries(own)));
  });
}

export function describeParameters({ parameters }: Configurable): string {
  const rangeOf = (each: Parameter): string => ("choices" in each ? each.choices.join(", ") : `${figure(each.min)} to ${figure(each.max)}`);
  return textTable(parameters.map((each) => [`${each.name}=${each.default}`, `${each.meaning} (${rangeOf(each)})`]), 2, "  ");
}

/** `work` names its steps on the progress bar. */
export function withExecution<Result>(path: string, work: (execution: Execution, bar: ProgressBar) => Result): Result {
  const root = projectRoot(process.cwd());
  const bar = new ProgressBar();
  try {
    return withTrace(path, (trace) => {
      const execution = new Execution(trace, (file) => portableName(file, root));
      const result = blamingUser(() => work(execution, bar));
      bar.erase();
      if (execution.survey.warning) say(`warning: ${execution.survey.warning}`);
      return result;
    }, bar.show);
  } finally {
    bar.erase();
  }
}
