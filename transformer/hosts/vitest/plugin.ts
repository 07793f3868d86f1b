import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Plugin, TestProjectConfiguration, TestProjectInlineConfiguration } from "vitest/config";
import type { TestProject } from "vitest/node";
import { EXPLORING_COMMAND, OPTIONS_VARIABLE, type Options, UsageError, formatVariable, parseKeys, parseVariable } from "../../../runtime/options.js";
import type { Transform } from "./transform.js";

export type VitestOptions = Partial<Omit<Options, "record" | "explore">>;

export const PLUGIN_NAME = "lard:vitest";

const POOLS = ["forks", "threads"];
const require = createRequire(import.meta.url);
const ownFile = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

/** Checks the tests, and the workers that they start, for data races. */
export function lard(keys: VitestOptions = {}): Plugin {
  const configured = refusing(() => parseKeys(keys));
  /** Absent where the same configuration serves Vite itself. */
  let transform: Transform | undefined;

  return {
    name: PLUGIN_NAME,
    enforce: "post",

    config({ test }) {
      if (test?.projects) test.projects = test.projects.map((project) => withPlugin(project, keys));
      return { test: { globalSetup: [ownFile("global-setup.js")], server: { deps: { external: [libraryFolder()] } } } };
    },

    async configureVitest({ project, vitest, experimental_defineCacheKeyGenerator: addCacheKey }) {
      const options = refusing(() => optionsFor(project, configured, vitest.config.root));
      prepareWorkers(project, options);
      addCacheKey?.(() => `${readFileSync(require.resolve("#build"), "utf8")} ${formatVariable(options)}`);
      transform = (await import("./transform.js")).createTransform(options);
    },

    transform: {
      // After `vi.mock` has been hoisted and coverage counters have been added, so that both see the code as written.
      order: "post",
      handler(code, id) {
        return transform?.(this, code, id);
      },
    },
  };
}

/** Where lard is linked and not installed, Vitest would run a second copy of the library beside Node's. */
function libraryFolder(): RegExp {
  return new RegExp(ownFile("../../../runtime/").replaceAll("\\", "/").replace(/[^\w/]/g, "\\$&"));
}

/** Vitest does not hand the root's plugins on to its projects. One that is written in a file of its own is beyond reach. */
function withPlugin(project: TestProjectConfiguration, keys: VitestOptions): TestProjectConfiguration {
  if (typeof project === "string") return project;
  if (typeof project === "function") return async (env) => inlineWithPlugin(await project(env), keys);
  return project instanceof Promise ? project.then((resolved) => inlineWithPlugin(resolved, keys)) : inlineWithPlugin(project, keys);
}

function inlineWithPlugin(project: TestProjectInlineConfiguration, keys: VitestOptions): TestProjectInlineConfiguration {
  const plugins = (project.plugins ?? []) as unknown[];
  const hasOwn = plugins.flat(Infinity).some((plugin) => (plugin as Plugin | undefined)?.name === PLUGIN_NAME);
  return hasOwn || project.extends === true ? project : { ...project, plugins: [...plugins, lard(keys)] as Plugin[] };
}

function optionsFor({ config }: TestProject, configured: Partial<Options>, root: string): Partial<Options> {
  const pool = config.browser.enabled ? "browser" : config.pool;
  if (!POOLS.includes(pool)) throw new UsageError(`tests in the ${pool} pool cannot be checked. Set test.pool to "forks" or "threads".`);
  const options = { ...configured, ...parseVariable(process.env[OPTIONS_VARIABLE] ?? "") };
  if (options.record !== undefined) throw new UsageError("tests cannot be recorded, because Vitest ends its workers without notice. Use lard run --record.");
  if (options.explore !== undefined) throw new UsageError(`the plugin cannot run Vitest again. Take "explore" out of its options or ${OPTIONS_VARIABLE}, and use ${EXPLORING_COMMAND}`);
  for (const key of ["report", "suppressions"] as const) options[key] &&= resolve(root, options[key]);
  return options;
}

function prepareWorkers({ config }: TestProject, options: Partial<Options>): void {
  const [preload, setup] = [require.resolve("#test-worker"), ownFile("setup.js")];
  config.env = { ...config.env, [OPTIONS_VARIABLE]: formatVariable(options) };
  if (config.execArgv.includes(preload)) return;
  config.execArgv = ["--require", preload, ...config.execArgv];
  config.setupFiles = [setup, ...config.setupFiles];
}

export function refusing<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof UsageError ? refusal(error.message) : error;
  }
}

/** Our stack would tell the user nothing. */
export function refusal(message: string): Error {
  return Object.assign(new Error(`lard: ${message}`), { stack: `Error: lard: ${message}` });
}
