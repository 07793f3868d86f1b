// `--seed`: delays around the built-ins that are already intercepted. docs/explore.md describes the method.
import type { Instrumentation } from "../../abi.js";
import { alsoInContexts } from "../contexts.js";
import { delayAtomics } from "./atomics.js";
import { delayChildren } from "./children.js";
import { Completions } from "./completions.js";
import { delayFiles } from "./files.js";
import { delayJobs } from "./jobs.js";
import { delayLibrary } from "./library.js";
import { delayMessages } from "./messages.js";
import { Schedule, firstTicket } from "./schedule.js";
import { delaySockets } from "./sockets.js";
import { delayTimers } from "./timers.js";
import { delayStartAndEnd, delayWorkers, takeTicket } from "./workers.js";

export function startDelays(seed: number, isFirstThread: boolean, instrumentation: Instrumentation): void {
  const schedule = new Schedule(seed, isFirstThread ? firstTicket(seed) : takeTicket());
  const completions = new Completions(schedule);
  delayAtomics(schedule, Atomics);
  alsoInContexts((atomics) => delayAtomics(schedule, atomics));
  delayLibrary(schedule, instrumentation);
  delayMessages(schedule);
  delayWorkers(schedule);
  delayTimers(schedule);
  delayFiles(completions);
  delayJobs(completions);
  delaySockets(schedule);
  delayChildren(completions, schedule.pointsOf("spawn"));
  if (!isFirstThread) delayStartAndEnd(schedule);
}
