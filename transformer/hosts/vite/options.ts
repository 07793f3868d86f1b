// The run options that make sense in a browser.
import { DEFAULT_OPTIONS, type OptionKey, type Options, UsageError, parseKeys } from "../../../runtime/options.js";

const BROWSER_KEYS = ["backend", "onRace", "exclude", "suppressions", "async", "asyncInclude", "ifConditions"] as const satisfies OptionKey[];

export interface BrowserOptions extends Partial<Pick<Options, "backend" | "exclude" | "suppressions" | "async" | "asyncInclude" | "ifConditions">> {
  onRace?: Exclude<Options["onRace"], "exit">;
}

/** Throws `UsageError`. */
export function browserOptions(keys: BrowserOptions): Options {
  try {
    const options = parseKeys(Object.fromEntries(Object.entries(keys).filter(([, value]) => value !== undefined)));
    const refused = Object.keys(options).find((key) => !BROWSER_KEYS.some((known) => known === key));
    if (refused !== undefined) throw new UsageError(`"${refused}" is for Node only. A browser takes ${BROWSER_KEYS.map((key) => `"${key}"`).join(", ")}.`);
    if (options.onRace === "exit") throw new UsageError(`"onRace" takes throw or continue in a browser, which has no process to end.`);
    return { ...DEFAULT_OPTIONS, ...options };
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(`lard/vite: ${error.message}`) : error;
  }
}
