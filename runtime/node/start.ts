// Starts the runtime in a Node thread.
import module, { syncBuiltinESMExports } from "node:module";
import { isMainThread } from "node:worker_threads";
import { type Instrumentation, RUNTIME_GLOBAL } from "../abi.js";
import { interceptAtomics } from "../intercept/atomics.js";
import { asPlatform, interceptBuffers, recordPrivateMemory } from "../intercept/buffers.js";
import { createInstrumentation, inertInstrumentation } from "../intercept/instrumentation.js";
import { interceptMethods } from "../intercept/methods/index.js";
import { replaceMethod } from "../intercept/replace.js";
import { interceptWasmMemory } from "../intercept/wasm.js";
import { beginRun, joinRun, run } from "../run.js";
import { interceptContexts } from "./contexts.js";
import { concludeRun, interceptExit } from "./exit.js";
import { startDelays } from "./explore/index.js";
import { interceptNodeMethods } from "./methods/index.js";
import { nodePlatform } from "./platform.js";
import { interceptPorts } from "./ports.js";
import { relay, tellExec } from "./relay.js";
import { type Root, learnRoot } from "./root.js";
import { configure, openReporting, optionsWith, record } from "./settings.js";
import { interceptThreadNumbers } from "./thread-numbers.js";
import { interceptUncaughtRaces } from "./uncaught.js";
import { acceptControl } from "./watchdog.js";
import { type WorkerSetup, interceptWorkers, takeBoot, unpackBoot } from "./workers.js";

/** Given in a thread or process that a test runner started to be the root of a run. */
export type TestWorker = Pick<Root, "racedFile">;

const STARTED = Symbol.for("lard.started");

let warned = false;

function warnUnchecked(location: string): void {
  if (!warned) nodePlatform.print(`lard: ${location} runs unchecked, because the thread that started this worker was not built with lard\n`);
  warned = true;
}

function publish(instrumentation: Instrumentation, started: boolean): boolean {
  Object.defineProperty(instrumentation, STARTED, { value: started });
  Object.defineProperty(globalThis, RUNTIME_GLOBAL, { value: instrumentation });
  return started;
}

/** Returns false in a thread that is not part of a run, such as the one in which Node runs module hooks. */
export function startRuntime(setup: WorkerSetup, testWorker?: TestWorker): boolean {
  const existing = Reflect.get(globalThis, RUNTIME_GLOBAL) as { [STARTED]: boolean } | undefined;
  if (existing !== undefined) return existing[STARTED];

  const boot = takeBoot();
  if (boot !== undefined) {
    learnRoot();
    joinRun(nodePlatform, boot.invitation);
    if (run.recorder !== undefined) recordPrivateMemory();
    unpackBoot(boot);
  } else if (isMainThread || testWorker) {
    learnRoot({ isWorker: !isMainThread, mayBeTestRunner: testWorker !== undefined || relay !== undefined, ...testWorker });
    beginRun(nodePlatform, optionsWith({}));
    if (run.options.record !== undefined) record(run.options.record);
    openReporting(run.options);
    acceptControl(concludeRun);
    tellExec("started");
  } else {
    // A loader reaches every worker of the program, so there this is a thread of Node's own.
    return publish(inertInstrumentation(setup.isBuilt ? warnUnchecked : () => undefined), false);
  }

  interceptBuffers();
  // Node waits for its hooks thread on a buffer that it makes here.
  replaceMethod(module, "register", (native) => (...args: unknown[]) => asPlatform(() => native(...args)));
  interceptWasmMemory();
  interceptAtomics(Atomics);
  interceptContexts();
  interceptMethods();
  interceptNodeMethods();
  interceptPorts(boot !== undefined);
  interceptWorkers(setup, boot);
  interceptThreadNumbers(boot?.invitation);
  interceptExit();
  interceptUncaughtRaces();
  const instrumentation = createInstrumentation(configure);
  if (run.options.seed !== undefined) startDelays(run.options.seed, boot === undefined, instrumentation);
  syncBuiltinESMExports();
  return publish(instrumentation, true);
}
