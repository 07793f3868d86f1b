// Late ends of child processes. Their output is on sockets, and `close` waits for both.
import { replaceMethod } from "../../intercept/replace.js";
import { builtin, whenLoaded } from "../methods/builtins.js";
import type { Completions } from "./completions.js";
import type { Points } from "./points.js";

interface Child {
  _handle: { kill(signal: number): number } | null;
}

export function delayChildren(completions: Completions, points: Points): void {
  whenLoaded("child_process", () => {
    replaceMethod(builtin("node:child_process").ChildProcess.prototype, "spawn", (spawn) => function (this: Child, ...args: unknown[]): unknown {
      const result: unknown = Reflect.apply(spawn, this, args);
      const handle = this._handle;
      const complete = completions.begin(points, 1);
      if (handle === null || complete === undefined) return result;
      replaceMethod(handle, "onexit", (onExit) => (...ending: unknown[]) => {
        // The number may be another process's by now, and a signal to one that has just ended does nothing.
        handle.kill = () => 0;
        complete(() => Reflect.apply(onExit, handle, ending));
      });
      return result;
    });
  });
}
