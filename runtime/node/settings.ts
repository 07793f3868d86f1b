// Reads the run's options, and opens the files that they name.
import { existsSync, openSync } from "node:fs";
import { format, parse, resolve } from "node:path";
import { isMainThread } from "node:worker_threads";
import { recordPrivateMemory } from "../intercept/buffers.js";
import { EXPLORING_COMMAND, OPTIONS_VARIABLE, type Options, UsageError, resolveOptions } from "../options.js";
import { run } from "../run.js";
import { archive, firstFolder, nodePlatform } from "./platform.js";
import { causeOf, codeOf } from "./reporting/files.js";
import { readSuppressions } from "./reporting/suppressions-file.js";

const USAGE_EXIT_CODE = 2;

/** The traces that this process and its ancestors write, one a line. */
const TRACES_VARIABLE = "LARD_TRACES";

/** As it was when the run began, which for `lard run` may be after this module was loaded. */
let variable: string | undefined;

function refuse(message: string): never {
  nodePlatform.print(`lard: ${message}\n`);
  return process.exit(USAGE_EXIT_CODE);
}

function refusingBadInput<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return refuse(error.message);
  }
}

export function optionsWith(configured: Record<string, unknown>): Options {
  const options = refusingBadInput(() => resolveOptions(configured, (variable ??= process.env[OPTIONS_VARIABLE] ?? "")));
  if (options.explore !== undefined) refuse(`--explore needs lard to start each run. Take it out of ${OPTIONS_VARIABLE}, and use ${EXPLORING_COMMAND}`);
  return options;
}

/** Reads the suppressions and begins the report, if the options name either. It does no harm to do so again. */
export function openReporting({ report, suppressions }: Options): void {
  if (report === undefined && suppressions === undefined) return;
  refusingBadInput(() => {
    const rules = suppressions === undefined ? [] : readSuppressions(resolve(firstFolder, suppressions));
    archive.open(report && resolve(firstFolder, report));
    run.suppressions.declare(rules);
  });
}

/** A child process that inherits its parent's options gets a file of its own, `run.PID.trace` beside `run.trace`. */
export function record(name: string): void {
  const wanted = resolve(firstFolder, name);
  const taken = process.env[TRACES_VARIABLE]?.split("\n") ?? [];
  const { dir, name: stem, ext } = parse(wanted);
  const path = taken.includes(wanted) ? format({ dir, name: `${stem}.${process.pid}`, ext }) : wanted;
  if (/\.[cm]?[jt]sx?$/.test(path) && existsSync(path)) refuse(`the trace would overwrite the program ${path}. Name another file, as in --record run.trace.`);
  try {
    run.beginTrace(openSync(path, "w"));
  } catch (error) {
    refuse(`cannot write the trace ${path}: ${codeOf(error) === "ESPIPE" ? "it must be a file, not a pipe or a terminal" : causeOf(error)}`);
  }
  process.env[TRACES_VARIABLE] = [...taken, path].join("\n");
  recordPrivateMemory();
}

let configured = false;

/** The first built file to run sets the options for the whole run. */
export function configure(keys: Record<string, unknown>): void {
  if (configured || !isMainThread) return;
  configured = true;
  const options = optionsWith(keys);
  for (const key of ["backend", "machine", "record"] as const) {
    if (!run.detecting || options[key] === run.options[key]) continue;
    nodePlatform.print(`lard: a dependency used threads before the tsconfig options were read, so the ${key} stays ${run.options[key] ?? "unset"}. Set it in ${OPTIONS_VARIABLE}.\n`);
    Object.assign(options, { [key]: run.options[key] });
  }
  if (options.record !== undefined && run.options.record === undefined) record(options.record);
  openReporting(options);
  run.options = options;
}
