// Timers that are set late.
import timers from "node:timers";
import { replaceMethod } from "../../intercept/replace.js";
import { builtin, whenLoaded } from "../methods/builtins.js";
import type { Schedule } from "./schedule.js";
import { LONGEST_WAIT_MS } from "./strategy.js";

export function delayTimers(schedule: Schedule): void {
  const { lateness, pending } = schedule;
  const points = schedule.pointsOf("timer");

  function beforeTimer(ms: unknown): boolean {
    const isFarOff = typeof ms === "number" && ms > LONGEST_WAIT_MS;
    if (!isFarOff) lateness.stall(points);
    lateness.noteTimer();
    return isFarOff;
  }

  for (const name of ["setTimeout", "setInterval"] as const) {
    const isGlobal = globalThis[name] === timers[name];
    replaceMethod(timers, name, (native) => (...args: unknown[]) => {
      const isFarOff = beforeTimer(args[1]);
      const timer = native(...args) as NodeJS.Timeout;
      if (isFarOff) pending.ignore(timer);
      return timer;
    });
    if (isGlobal) Reflect.set(globalThis, name, timers[name]);
  }

  whenLoaded("timers/promises", () => {
    replaceMethod(builtin("node:timers/promises"), "setTimeout", (native) => (...args: unknown[]) => {
      beforeTimer(args[0]);
      return native(...args);
    });
  });
}
