// The end of a thread: its last checks, and for the main thread the exit code and the statistics.
import { isMainThread } from "node:worker_threads";
import { replaceMethod } from "../intercept/replace.js";
import { DataRaceError, RACE_EXIT_CODE } from "../report/reporter.js";
import { run } from "../run.js";
import { lookout } from "./deadlock/lookout.js";
import { archive, nodePlatform } from "./platform.js";

export function printStatistics(): void {
  if (!run.options.stats) return;
  const statistics = run.statistics();
  const width = Math.max(...statistics.map(({ label }) => label.length));
  const lines = statistics.map(({ label, value }) => `  ${label.padEnd(width)}  ${value}\n`);
  nodePlatform.print(`lard: statistics of the ${run.options.backend} backend\n${lines.join("")}`);
}

/** The last work of the main thread, however the run ends. */
export function concludeRun(): void {
  const { reported } = run.reporter;
  reported.flush();
  run.endTrace();
  archive.close({ findings: archive.keepsFindings ? reported.savedFindings : [], suppressions: run.suppressions.list() });
  printStatistics();
}

function finish(): void {
  try {
    if (run.detecting) run.lard.settle();
  } catch (error) {
    // It has been reported, and there is nobody left to catch it.
    if (!(error instanceof DataRaceError)) throw error;
  }
  run.recorder?.finish();
  if (isMainThread) {
    concludeRun();
    if (run.reporter.foundRace) process.exitCode = RACE_EXIT_CODE;
  } else {
    if (run.reporter.hasThrown && process.exitCode) run.hosts.noteCasualty();
    run.hosts.finish();
    lookout?.beforeLeaving();
  }
}

export function interceptExit(): void {
  let finished = false;
  const finishOnce = (): void => {
    if (!finished) finish();
    finished = true;
  };

  // Not a listener, which the program could count, remove or outlast.
  replaceMethod(process, "emit", (native) => function (this: object, ...args: unknown[]): unknown {
    try {
      return Reflect.apply(native, this, args);
    } finally {
      if (args[0] === "exit" && Reflect.get(process, "_exiting")) finishOnce();
    }
  });

  // Reached without the above when an exit listener calls `process.exit`.
  replaceMethod(process, "reallyExit", (native) => (code: number) => {
    finishOnce();
    return native.call(process, isMainThread && run.reporter.foundRace ? RACE_EXIT_CODE : code);
  });
}
