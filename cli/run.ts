import Module, { createRequire } from "node:module";
import { resolve } from "node:path";
import { OPTIONS_VARIABLE, type Options, UsageError } from "../runtime/options.js";
import { alternatives } from "../transformer/hosts/node/resolve.js";
import { optionsVariable } from "./chosen-options.js";

const require = createRequire(import.meta.url);

/** Runs the program in this very process, so that its pid, streams, signals and exit code are its own. */
export function run(file: string, args: string[], flags: Partial<Options>): void {
  const variable = optionsVariable(flags);
  if (variable) process.env[OPTIONS_VARIABLE] = variable;
  process.argv.splice(1, Infinity, findEntry(file), ...args);
  // In a task of its own, an error is an uncaught exception and ticks come before promises, as under plain Node.
  // Called by the event loop itself, the program has no frame of ours on its stack.
  setImmediate(() => require("#loader"));
  setImmediate(Module.runMain);
}

export function findEntry(file: string): string {
  const path = resolve(file);
  const error = refusal(path);
  const entry = error ? alternatives(path, undefined, error).find((alternative) => !refusal(alternative)) : path;
  if (!entry) throw new UsageError(`cannot find ${file}`);
  return entry;
}

function refusal(path: string): unknown {
  try {
    require.resolve(path);
    return undefined;
  } catch (error) {
    return error;
  }
}
