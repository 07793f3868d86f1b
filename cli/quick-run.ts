// `lard run FILE [args]` has no flags to parse, so it can do without Commander.

import { UsageError } from "../runtime/options.js";
import { isExploring } from "./chosen-options.js";
import { run } from "./run.js";

/** False if the words are anything else, or are wrong, in which case the full parser says why. */
export function tryRun([command, file, ...args]: string[]): boolean {
  if (command !== "run" || file === undefined || file.startsWith("-")) return false;
  try {
    if (isExploring({})) return false;
    run(file, args, {});
    return true;
  } catch (error) {
    if (error instanceof UsageError) return false;
    throw error;
  }
}
