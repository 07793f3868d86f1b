// The thread that proves a deadlock. Time only decides when it tries.
//
// 1. It takes the board's fingerprint. Some host waits, and no blocked host can have been woken.
// 2. Every other host says, from its event loop, that it has no pending work. From then on only another thread can
//    make it run, by a message or a notify, and either changes the fingerprint when it arrives.
// 3. Each says so again after a whole turn of its loop, which delivers whatever was in flight at the end of step 2.
// 4. Through the inspector, each blocked host confirms that it is inside the engine's wait, and no stranger is found.
// 5. The fingerprint is the same. So nobody has run since step 2, and nobody is left to start anything.
import { setTimeout as sleep } from "node:timers/promises";
import { workerData } from "node:worker_threads";
import { Heap } from "../../memory/heap.js";
import { HostTable, MAIN_HOST, RunField } from "../../sync/hosts.js";
import { type Question, WaitBoard } from "../../sync/waits.js";
import { type Attendee, holdHearing } from "./hearing.js";
import { type HostDescription, type WatcherData, callWitness } from "./protocol.js";

const PAUSE_MS = 200;
/** Costly searches that find pending work grow this far apart. */
const LONGEST_PAUSE_MS = 3200;
const ANSWER_POLL_MS = 5;

/** Node's thread for module hooks only answers requests, and one that is open keeps its sender's loop alive. */
const IS_HOOKS_THREAD = 'process.moduleLoadList.includes("NativeModule internal/modules/esm/worker")';
const isOwnThread = ({ url }: Attendee): boolean => url === import.meta.url || url.endsWith("/transformer/hosts/node/compiler-thread.js");

const { buffer, hosts: address } = workerData as WatcherData;
const hosts = new HostTable(new Heap(buffer), address, 0);
const board = new WaitBoard(hosts);
let lastQuestion: Question = 0;

class Suspicion {
  private readonly fingerprint = board.fingerprint();
  /** Parents before their children. */
  private readonly living = hosts.running().sort((a, b) => hosts.depthOf(a) - hosts.depthOf(b));
  private readonly awake = this.living.filter((host) => !board.isBlocked(host));

  /** After a race was thrown, the watchdog ends a run that is stuck. */
  get stands(): boolean {
    return !board.isRaised(RunField.Outsider) && !hosts.isAlarmed
      && this.living.some((host) => board.isWaiting(host))
      && this.living.every((host) => this.awake.includes(host) || board.isAsleep(host))
      && board.fingerprint() === this.fingerprint;
  }

  glance(): Promise<boolean> {
    return this.areStuck(this.awake, false);
  }

  /** Children first, since a host's search interrupts its descendants. */
  async search(): Promise<boolean> {
    for (const host of this.awake.toReversed()) if (!(await this.areStuck([host], true))) return false;
    return this.glance();
  }

  /** Returns whether the deadlock was proved. The process then ends, unless the finding is suppressed. */
  async hear(attendees: Attendee[]): Promise<boolean> {
    const witnesses = new Map<unknown, Attendee>();
    for (const attendee of attendees.filter((one) => !isOwnThread(one))) {
      const host = await attendee.evaluate(callWitness("confirm"));
      if (typeof host === "number") witnesses.set(host, attendee);
      else if (await attendee.evaluate(IS_HOOKS_THREAD) !== true) return false;
    }
    if (!this.living.every((host) => witnesses.has(host)) || !this.stands) return false;
    const descriptions: HostDescription[] = [];
    const deaths: string[] = [];
    for (const witness of this.living.map((host) => witnesses.get(host)!)) {
      deaths.push(...(await witness.evaluate(callWitness("flush")) as string[] | undefined) ?? []);
      descriptions.push(await witness.evaluate(callWitness("describe")) as HostDescription);
    }
    await witnesses.get(MAIN_HOST)!.evaluate(callWitness("report", descriptions.filter(Boolean), deaths));
    return true;
  }

  private async areStuck(asked: number[], thoroughly: boolean): Promise<boolean> {
    const question = (lastQuestion += 2) + (thoroughly ? 1 : 0);
    for (const host of asked) board.ask(host, question);
    for (let pause = ANSWER_POLL_MS; this.stands; pause = Math.min(2 * pause, PAUSE_MS)) {
      const answers = asked.map((host) => board.answerOf(host, question));
      if (answers.includes(false)) return false;
      if (!answers.includes(undefined)) return true;
      await sleep(pause);
    }
    return false;
  }
}

for (let pause = PAUSE_MS, hearingPause = PAUSE_MS; ; ) {
  const suspicion = new Suspicion();
  await sleep(pause);
  if (!suspicion.stands || !(await suspicion.glance())) pause = PAUSE_MS;
  else if (!(await suspicion.search())) pause = Math.min(2 * pause, LONGEST_PAUSE_MS);
  else if (await holdHearing((attendees) => suspicion.hear(attendees))) break;
  // A process that exits during a hearing says that it waits for a debugger, so hearings that fail become rare.
  else await sleep((hearingPause *= 2));
}
