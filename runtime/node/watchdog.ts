// Ends a run that a race has left stuck.
//
// Only the main thread can end the process with a chosen code, and it may be spinning or blocked in `Atomics.wait`. An
// inspector session interrupts it even there.
import { closeSync } from "node:fs";
import threads from "node:worker_threads";
import { MAX_HOSTS } from "../memory/lock.js";
import { NativeSharedArrayBuffer, notify, store, wait } from "../memory/natives.js";
import { RACE_EXIT_CODE } from "../report/reporter.js";
import { run } from "../run.js";
import { HostField, HostState, MAIN_HOST } from "../sync/hosts.js";
import { root } from "./root.js";
import { type Orders, interruptMainThread, watch } from "./watch.js";

const NativeWorker = threads.Worker;
const CONTROL = "lard.control";
/** How long the main thread may take to answer before the process is killed, as when it is stuck in native code. */
const ANSWER_MS = 5000;
/** What a thread has open even when it can only wait for other threads. */
const IDLE_RESOURCES = ["MessagePort", "PipeWrap", "TTYWrap"];

const CONTROL_OBJECT = `process[Symbol.for("${CONTROL}")]`;
const endCommand = (): string => (root.isWorker ? `(process.getBuiltinModule("node:fs").closeSync(2), process.reallyExit(${RACE_EXIT_CODE}))` : `${CONTROL_OBJECT}.end()`);

/** Reaching this shows that the event loop turns. It has a future if a timer, a request or a parent can still wake it. */
function answerWatchdog(): void {
  const hasFuture = root.isWorker || process.connected || process.getActiveResourcesInfo().some((name) => !IDLE_RESOURCES.includes(name));
  run.hosts.count(hasFuture ? HostField.Progress : HostField.Idle);
}

let supervising = false;

/** The watchdog is the first thread's child where it can be, since a worker takes its children with it when it dies. */
function startWatchdog(): void {
  if (supervising) return;
  supervising = true;
  const orders: Orders = {
    buffer: run.heap.buffer,
    rows: Array.from({ length: MAX_HOSTS }, (_, i) => run.hosts.rowOf(MAIN_HOST + i)),
    graceMs: run.options.grace * 1000,
    answerMs: ANSWER_MS,
    endCommand: endCommand(),
    patient: root.mayBeTestRunner,
    fields: {
      state: HostField.State, progress: HostField.Progress, polls: HostField.Polls, waiting: HostField.Waiting,
      casualty: HostField.Casualty, alarm: HostField.Alarm, idle: HostField.Idle, running: HostState.Running,
    },
  };
  const source = `(${watch})(require("node:worker_threads").workerData, ${interruptMainThread})`;
  new NativeWorker(source, { eval: true, workerData: orders, execArgv: [], env: {} }).on("error", () => undefined).on("message", answerWatchdog).unref();
}

/** Call this before starting a worker. Only the main thread can be interrupted, so any other root must plan ahead. */
export function prepareToSupervise(): void {
  if (root.isWorker && run.hosts.self === MAIN_HOST && run.options.grace > 0) startWatchdog();
}

export function superviseRun(): void {
  if (run.options.grace === 0) return;
  const alarm = run.hosts.rowOf(MAIN_HOST) + HostField.Alarm;
  store(run.heap.words, alarm, 1);
  notify(run.heap.words, alarm);
  if (root.isWorker) return;
  if (threads.isMainThread || !interruptMainThread(`${CONTROL_OBJECT}.supervise()`)) startWatchdog();
}

export function endRun(): never {
  if (threads.isMainThread) exitNow();
  if (interruptMainThread(endCommand())) wait(new Int32Array(new NativeSharedArrayBuffer(4)), 0, 0, ANSWER_MS);
  process.kill(process.pid, "SIGKILL");
  throw new Error("lard: the process could not be ended");
}

const { reallyExit } = process as unknown as { reallyExit(code: number): never };

function exitNow(): never {
  // Node would announce that it waits for our inspector session.
  closeSync(2);
  return reallyExit(RACE_EXIT_CODE);
}

/** Ends the run from the main thread, after its last work. */
export let endRunInOrder: () => never = exitNow;

/** Lets other threads reach the main thread's part of this. */
export function acceptControl(beforeEnd: () => void): void {
  endRunInOrder = (): never => {
    beforeEnd();
    return exitNow();
  };
  Object.defineProperty(process, Symbol.for(CONTROL), { value: { supervise: startWatchdog, end: endRunInOrder } });
}
