// The preloads share this module, and so one runtime, when built output is run under `lard run` or `lard exec`.

import { createRequire } from "node:module";
import { inherited } from "../../runtime/node/inherited.js";
import { relay } from "../../runtime/node/relay.js";
import { isLimited } from "../../runtime/node/resource-limits.js";
import { type TestWorker, startRuntime } from "../../runtime/node/start.js";
import { run } from "../../runtime/run.js";
import { MAIN_HOST } from "../../runtime/sync/hosts.js";
import { CheckedSources, type Selection } from "../../transformer/hosts/node/checked-sources.js";
import { installLoader } from "../../transformer/hosts/node/install.js";
import { compileRemotely } from "../../transformer/hosts/node/remote-compiler.js";
import type * as RuntimeCode from "./runtime-code.js";

type Preload = "#exec" | "#loader" | "#register" | "#test-worker";

const require = createRequire(import.meta.url);
/** It is running this bundle, so its exports are not there yet. */
const runtimeCode = require("./runtime-code.cjs") as typeof RuntimeCode;

/** Resolving takes milliseconds, which only the first thread spends. */
export const resolvePreload = (preload: Preload): string => inherited(`${preload} ${import.meta.url}`, () => require.resolve(preload));

const LOADER_INSTALLED = Symbol.for("lard.loader");

let sources: CheckedSources | undefined;

function checkedSources(): CheckedSources {
  // The run is that of another copy of lard, if one came first.
  const { exclude, async, asyncInclude, ifConditions, record } = run?.options ?? {};
  const selection = (): Selection | undefined =>
    exclude || async || ifConditions || record ? { exclude, async, asyncInclude, ifConditions, record, root: relay?.root ?? process.cwd() } : undefined;
  return (sources ??= new CheckedSources(inherited("selection", selection, run?.hosts.self === MAIN_HOST), run?.options, isLimited ? compileRemotely : undefined));
}

/** Starts the runtime, and has each worker load `preload` first. False in a thread that is no part of the run. */
export function start(preload: Preload, testWorker?: TestWorker): boolean {
  return startRuntime({
    preload: resolvePreload(preload),
    rewriteEval: (source) => checkedSources().evalWorker(source),
    beforeWorker: () => runtimeCode.shareBytecode(),
    isBuilt: preload === "#register",
    rootPreload: resolvePreload("#test-worker"),
  }, testWorker);
}

/** Also checks every module that is loaded from now on, unless another preload or copy of lard already does. */
export function startWithLoader(preload: Preload, testWorker?: TestWorker): void {
  if (LOADER_INSTALLED in process || !start(preload, testWorker)) return;
  Object.defineProperty(process, LOADER_INSTALLED, { value: true });
  installLoader(checkedSources());
  runtimeCode.storeBytecode();
}
