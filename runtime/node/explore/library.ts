// Points for the `lard` package, whose locks and atomic fields do not go through `Atomics`.
import type { Instrumentation } from "../../abi.js";
import type { Hooks } from "../../hooks.js";
import { replaceMethod } from "../../intercept/replace.js";
import { notify, wait } from "../../memory/natives.js";
import type { Points } from "./points.js";
import type { Schedule } from "./schedule.js";

export function delayLibrary(schedule: Schedule, instrumentation: Instrumentation): void {
  const { board, turns } = schedule;
  const points = new Map<string, Points>();

  function beforeSync(operation: string, isRead = false): void {
    if (!board.hasHadWorkers) return;
    if (!points.has(operation)) points.set(operation, schedule.pointsOf(operation));
    turns.reach(points.get(operation)!.atCaller());
    if (!isRead) turns.noteProgress();
  }

  /** The library's time limits are only for looking whether a thread has died. */
  function markedWait(array: Int32Array, index: number, value: number, timeout?: number): string {
    const outcome = turns.waiting(() => wait(array, index, value, timeout));
    if (outcome === "ok") board.noteWoken();
    return outcome;
  }

  function markedNotify(array: Int32Array, index: number, count?: number): number {
    const woken = notify(array, index, count);
    board.noteNotified(woken);
    return woken;
  }

  replaceMethod(instrumentation, "hooks", (connect) => () => {
    const hooks = connect() as Hooks;
    return Object.assign(hooks, { beforeSync, unseen: { ...hooks.unseen, wait: markedWait, notify: markedNotify } });
  });
}
