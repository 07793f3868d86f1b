// lard's entry in `compilerOptions.plugins`.

import { dirname } from "node:path";
import { type Node, getNodeValue } from "jsonc-parser";
import { EXPLORING_COMMAND, OPTIONS_VARIABLE, OPTION_KEYS, OPTION_TABLE, type Options, UsageError, parseKeys, suggest } from "../../../runtime/options.js";
import { type Setting, type Tsconfig, errorAt, member } from "../tsconfig.js";

export const PLUGIN_NAME = "lard/plugin";

/** The keys that are addressed to ts-patch. Every other one but `checks` is a run option. */
const HOST_KEYS = ["name", "transform", "transformProgram", "import", "isEsm"];

export interface EntrySettings {
  /** False for a production build. */
  checks: boolean;
  options: Partial<Options>;
  /** The folder from which `exclude` sees paths. */
  root: string;
}

export function findEntry(config: Tsconfig): Setting | undefined {
  const plugins = config.setting("plugins");
  if (!plugins) return undefined;
  if (plugins.node.type !== "array") throw errorAt(plugins.file, plugins.node.offset, `"plugins" must be a list`);
  const node = plugins.node.children!.find((entry) => member(entry, "transform")?.value === PLUGIN_NAME);
  return node && { file: plugins.file, node };
}

/** What a project's entry asks for. Throws `UsageError`, with the line, for a key that is wrong. */
export function entrySettings(config: Tsconfig | undefined): EntrySettings {
  const entry = config && findEntry(config);
  const settings: EntrySettings = { checks: true, options: {}, root: dirname(entry?.file.path ?? "") };
  for (const property of entry?.node.children ?? []) {
    const [key, value] = property.children as [Node, Node];
    if (HOST_KEYS.includes(key.value)) continue;
    try {
      applyKey(settings, key.value, getNodeValue(value));
    } catch (error) {
      throw error instanceof UsageError ? errorAt(entry!.file, key.offset, error.message) : error;
    }
  }
  return settings;
}

function applyKey(settings: EntrySettings, key: string, value: unknown): void {
  if (key === "explore") throw new UsageError(`a built program cannot run itself again. Take "explore" out, and use ${EXPLORING_COMMAND}`);
  // The entry's keys arrive after the program's imports have run, which is too late to repeat a schedule.
  if (key === "seed") throw new UsageError(`a seed cannot be built in. Take "seed" out, and run the program with ${OPTIONS_VARIABLE}="--seed S".`);
  if (key === "checks") {
    if (typeof value !== "boolean") throw new UsageError(`"checks" takes true or false, not ${JSON.stringify(value)}.`);
    settings.checks = value;
  } else if (key in OPTION_TABLE) Object.assign(settings.options, parseKeys({ [key]: value }));
  else throw new UsageError(`unknown key "${key}". ${suggest(key, [...OPTION_KEYS, "checks"])}`);
}
