// A point before each call of `Atomics`.
import { nameSite, takeSite } from "../../intercept/call-site.js";
import { type Method, replaceMethod } from "../../intercept/replace.js";
import { sharedArray } from "../../intercept/views.js";
import type { Schedule } from "./schedule.js";
import { LONGEST_WAIT_MS } from "./strategy.js";

type Call = (native: Method, array: Int32Array, index: number, first: unknown, second: unknown) => unknown;

const always = (): boolean => true;
const never = (): boolean => false;

/** Whether a call changed its cell, given its result and operand. Spins on a lock do not, however they are written. */
const CHANGES: Record<string, (result: unknown, operand: unknown) => boolean> = {
  load: never,
  store: always,
  add: always,
  sub: always,
  and: always,
  xor: always,
  or: (result, operand) => typeof result !== "number" || typeof operand !== "number" || (result | operand) !== (result | 0),
  exchange: (result, operand) => result !== operand,
  compareExchange: (result, expected) => result === expected,
};

const isSoon = (timeout: unknown): boolean => typeof timeout === "number" && timeout <= LONGEST_WAIT_MS;

/** Takes the `Atomics` of any realm, once it is intercepted. */
export function delayAtomics(schedule: Schedule, atomics: object): void {
  const { board, pending, turns } = schedule;

  function delay(name: string, call: Call): void {
    const points = schedule.pointsOf(`Atomics.${name}`);
    replaceMethod(atomics, name, (native) => (array: Int32Array, index: number, first: unknown, second: unknown) => {
      const site = takeSite();
      turns.reach(points.at(site), index);
      nameSite(site);
      return call(native, array, index, first, second);
    });
  }

  for (const [name, changes] of Object.entries(CHANGES)) {
    delay(name, (native, array, index, first, second) => {
      const result: unknown = native(array, index, first, second);
      if (changes(result, first)) turns.noteProgress();
      return result;
    });
  }

  delay("notify", (native, array, index, count) => {
    const woken = native(array, index, count) as number;
    board.noteNotified(woken);
    return woken;
  });

  delay("wait", (native, array, index, value, timeout) => {
    const wait = (): unknown => native(array, index, value, timeout);
    const willBlock = !isSoon(timeout) && sharedArray(array) !== undefined && typeof index === "number" && array[index] === value;
    const outcome = willBlock ? turns.waiting(wait) : wait();
    if (outcome === "ok") board.noteWoken();
    return outcome;
  });

  delay("waitAsync", (native, array, index, value, timeout) => {
    const outcome = native(array, index, value, timeout) as ReturnType<typeof Atomics.waitAsync>;
    if (!outcome.async) return outcome;
    const work = Number(isSoon(timeout));
    pending.unlisted += work;
    void outcome.value.then((how) => {
      pending.unlisted -= work;
      if (how === "ok") board.noteWoken();
    });
    return outcome;
  });
}
