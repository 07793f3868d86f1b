import { resolve } from "node:path";
import { OPTIONS_VARIABLE, OPTION_KEYS, OPTION_TABLE, type Options, UsageError, formatVariable, parseVariable } from "../runtime/options.js";

const FILE_KEYS = OPTION_KEYS.filter((key): key is "record" | "report" | "suppressions" => OPTION_TABLE[key].type.placeholder === "file");

/** These flags, laid over the user's `LARD_OPTIONS`. */
export function chosenOptions(flags: Partial<Options>): Partial<Options> {
  const options = { ...parseVariable(process.env[OPTIONS_VARIABLE] ?? ""), ...flags };
  if (flags.machine !== undefined && options.backend !== "radish") throw new UsageError("--machine describes the radish backend. Add --backend radish.");
  return options;
}

export const isExploring = (flags: Partial<Options>): boolean => chosenOptions(flags).explore !== undefined;

/** The chosen options as a value of `LARD_OPTIONS`, which means the same in any folder. */
export function optionsVariable(flags: Partial<Options>): string {
  const options = chosenOptions(flags);
  for (const key of FILE_KEYS) options[key] &&= resolve(options[key]);
  return formatVariable(options);
}
