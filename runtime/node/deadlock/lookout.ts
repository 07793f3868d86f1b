// Each host's part in finding a deadlock: it answers the watcher, and has it started once there is a reason to.
//
// Most runs never pay for that thread. Until it exists, some host that is not asleep keeps watch: an idle or polling
// one at intervals, and a running one when it blocks or ends. So the last to fall asleep is the one who calls.
import { createRequire } from "node:module";
import threads from "node:worker_threads";
import { type Lookout, type Waits, followWaits } from "../../intercept/waits.js";
import { NativeSharedArrayBuffer, wait, waitAsync } from "../../memory/natives.js";
import { run } from "../../run.js";
import { MAIN_HOST, RunField } from "../../sync/hosts.js";
import { type Question, WaitBoard, isThorough } from "../../sync/waits.js";
import { root } from "../root.js";
import { interruptMainThread } from "../watch.js";
import { type Relayed, flushOutput } from "./output.js";
import { followCompilations, followFinalizers, hasHiddenWork, hasPlainWork } from "./pending-work.js";
import { type HostDescription, WITNESS, type WatcherData, type Witness, callWitness } from "./protocol.js";
import { describeHost, reportDeadlock } from "./report.js";

const NativeWorker = threads.Worker;
const { now } = Date;

const TICK_MS = 400;
/** A host that seems asleep may be just short of its wait, and about to find that its cell has changed. */
const NAPS_MS = [0.05, 0.2, 1, 4, 16, 32];

let pause: Int32Array | undefined;
const neverNotified = (): Int32Array => (pause ??= new Int32Array(new NativeSharedArrayBuffer(4)));

/** Node starts this timer in the phase that delivers messages. An immediate would do too, but counts as pending work. */
const nextTurn = (): Promise<string> | string => waitAsync(neverNotified(), 0, 0, 1).value;

/** Whoever attaches can call `notify`. */
const isDebuggable = (): boolean => process.getBuiltinModule("node:inspector").url() !== undefined;

class NodeLookout implements Lookout, Witness {
  private readonly board = new WaitBoard(run.hosts);
  private readonly waits: Waits = followWaits(this.board, this);
  private isListening = false;
  private lastLookAt = 0;
  /** The waits that were going on at the last look. */
  private lastWaits: string[] = [];
  watcher: object | undefined;

  constructor(private readonly relayed: Relayed) {}

  beforeLeaving(): void {
    if (!this.isOnDuty || !this.areAllAsleep()) return;
    for (const ms of NAPS_MS) {
      wait(neverNotified(), 0, 0, ms);
      if (!this.areAllAsleep()) return;
    }
    this.callWatcher();
  }

  whilePolling(): void {
    if (Math.abs(now() - this.lastLookAt) >= TICK_MS && this.seesLongWait()) this.callWatcher();
  }

  afterAsyncWait(): void {
    this.listen();
  }

  listen(): void {
    // With a line to its runner it is never stuck while idle, and Vitest would report our promises as a test's leaks.
    if (run.hosts.self === MAIN_HOST && root.mayBeTestRunner && process.connected) return;
    if (!this.isListening && run.options.deadlocks === "report") void this.answerForEver();
    this.isListening = true;
  }

  summon(): void {
    // Anywhere but in a wait, this interrupt could be in the middle of anything. The main thread then keeps watch itself.
    if (this.board.isBlocked(MAIN_HOST)) this.startWatcher();
  }

  confirm(): number | undefined {
    const { self } = run.hosts;
    if (this.board.isBlocked(self) && this.waits.blockedOn === undefined) return undefined;
    return self === MAIN_HOST && isDebuggable() ? undefined : self;
  }

  flush(): string[] {
    return flushOutput(this.relayed);
  }

  describe(): HostDescription {
    return describeHost(this.waits);
  }

  readonly report = reportDeadlock;

  private get isOnDuty(): boolean {
    return !this.board.isRaised(RunField.Watched) && run.options.deadlocks === "report";
  }

  private areAllAsleep(): boolean {
    const { hosts } = run;
    for (let host = MAIN_HOST; host <= hosts.last; host++) if (!hosts.isStopped(host) && !this.board.isAsleep(host)) return false;
    return true;
  }

  private seesLongWait(): boolean {
    const { board, lastWaits } = this;
    this.lastLookAt = now();
    if (!this.isOnDuty) return false;
    this.lastWaits = run.hosts.running().filter((host) => board.isWaiting(host)).map((host) => `${host} ${board.waitOf(host)}`);
    return this.lastWaits.some((one) => lastWaits.includes(one));
  }

  private async answerForEver(): Promise<void> {
    for (;;) {
      await this.board.nextQuestion(TICK_MS);
      const question = this.board.openQuestion;
      if (question !== 0) await this.answer(question);
      else if (this.seesLongWait() && !hasPlainWork(this.waits)) this.callWatcher();
    }
  }

  private async answer(question: Question): Promise<void> {
    // A whole turn of the event loop delivers every message that was sent before the question.
    await nextTurn();
    await nextTurn();
    this.board.answer(question, !hasPlainWork(this.waits) && !(isThorough(question) && hasHiddenWork()));
  }

  /** The watcher is the main thread's child, since a worker takes its children with it when it ends. */
  private callWatcher(): void {
    if (run.hosts.self === MAIN_HOST) this.startWatcher();
    else if (this.board.isAsleep(MAIN_HOST)) interruptMainThread(callWitness("summon"));
  }

  private startWatcher(): void {
    if (!this.isOnDuty) return;
    this.board.raise(RunField.Watched);
    const workerData: WatcherData = { buffer: run.heap.buffer, hosts: run.hosts.address };
    try {
      if (isDebuggable()) return;
      const entry = createRequire(import.meta.url).resolve("#deadlock-watcher");
      const watcher = new NativeWorker(entry, { workerData, execArgv: [], env: {}, stdout: true, stderr: true });
      watcher.on("error", () => undefined).unref();
      this.watcher = watcher;
    } catch {
      // With no inspector, or no leave to start a thread, the program goes on as it would without lard.
    }
  }
}

/** Absent where deadlocks are left to others. */
export let lookout: NodeLookout | undefined;

export function lookForDeadlocks(relayed: Relayed): void {
  // The other threads of a test runner's process are no part of the run, and only its main thread can be interrupted.
  if (run.hosts.self === MAIN_HOST && root.isWorker) new WaitBoard(run.hosts).raise(RunField.Outsider);
  if (new WaitBoard(run.hosts).isRaised(RunField.Outsider)) return;
  lookout = new NodeLookout(relayed);
  followCompilations();
  followFinalizers();
  Object.defineProperty(process, Symbol.for(WITNESS), { value: lookout });
  if (run.hosts.self !== MAIN_HOST) lookout.listen();
}
