// Late completions of requests. Node promises no order among those, and a stream has only one under way at a time.
import { type Method, replaceMethod } from "../../intercept/replace.js";
import { callerFile } from "../../report/stack.js";
import { afterThisTurn } from "./clock.js";
import type { Points } from "./points.js";
import type { Schedule } from "./schedule.js";

export class Completions {
  constructor(private readonly schedule: Schedule) {}

  /** For functions whose last argument is a callback. `isListed` is whether Node counts their requests as active resources. */
  ofCallbacks(owner: object, names: string[], isListed: boolean): void {
    const { pending } = this.schedule;
    this.replaceEach(owner, names, (native, points, receiver, args) => {
      const callback = args.at(-1);
      if (typeof callback !== "function") return Reflect.apply(native, receiver, args);
      const complete = this.begin(points);
      if (complete === undefined && isListed) return Reflect.apply(native, receiver, args);
      let isDone = false;
      let work = 0;
      args[args.length - 1] = function (this: unknown, ...results: unknown[]): void {
        isDone = true;
        pending.unlisted -= work;
        work = 0;
        if (complete === undefined) Reflect.apply(callback, this, results);
        else complete(() => Reflect.apply(callback, this, results));
      };
      const result: unknown = Reflect.apply(native, receiver, args);
      if (!isDone && !isListed) pending.unlisted += work = 1;
      return result;
    });
  }

  /** For functions that return a promise. `onLate` hears of each that may be late, and returns what to call when it settles. */
  ofPromises(owner: object, names: string[], isListed: boolean, onLate?: (receiver: object) => () => void): void {
    const { pending } = this.schedule;
    this.replaceEach(owner, names, (native, points, receiver, args) => {
      const complete = this.begin(points);
      const result: unknown = Reflect.apply(native, receiver, args);
      if (complete === undefined || !(result instanceof Promise)) return result;
      pending.unlisted += Number(!isListed);
      const onSettled = onLate?.(receiver as object);
      return new Promise((resolve, reject) => {
        const settleWith = (settle: (outcome: unknown) => void) => (outcome: unknown): void => {
          pending.unlisted -= Number(!isListed);
          complete(() => {
            settle(outcome);
            onSettled?.();
          });
        };
        result.then(settleWith(resolve), settleWith(reject));
      });
    });
  }

  /** Call this as a request starts. If it is to be late, returns what to pass its completion through. */
  begin(points: Points, openHandles?: number): ((completion: () => void) => void) | undefined {
    const { lateness } = this.schedule;
    const ms = lateness.isOn ? lateness.choose(points.atCaller()) : 0;
    if (ms === 0 || callerFile()?.startsWith("node:internal/modules/")) return undefined;
    // What completes without the event loop, such as a read of no bytes, has a place among the ticks and microtasks.
    let isSameTurn = true;
    afterThisTurn(() => (isSameTurn = false));
    return (completion) => (isSameTurn ? completion() : lateness.hold(ms, completion, openHandles));
  }

  private replaceEach(owner: object, names: string[], call: (native: Method, points: Points, receiver: unknown, args: unknown[]) => unknown): void {
    for (const name of names) {
      const points = this.schedule.pointsOf(name);
      replaceMethod(owner, name, (native) => function (this: unknown, ...args: unknown[]): unknown {
        return call(native, points, this, args);
      });
    }
  }
}
