// Time, out of reach of a program's fake timers.
import { NativeSharedArrayBuffer, wait } from "../../memory/natives.js";

export const { clearInterval, queueMicrotask, setImmediate, setInterval } = globalThis;
const { hrtime, nextTick } = process;

/** Milliseconds that all threads agree on. They wrap, so compare them with `since`. */
export function now(): number {
  const [seconds, nanoseconds] = hrtime();
  return (seconds * 1000 + nanoseconds / 1e6) | 0;
}

export const since = (time: number): number => (now() - time) | 0;

let pillow: Int32Array | undefined;

/** Orders nothing, and the detector does not see it. */
export function sleep(ms: number): void {
  wait((pillow ??= new Int32Array(new NativeSharedArrayBuffer(4))), 0, 0, ms);
}

/** Calls back before the event loop goes on, after the microtasks and the ticks that are queued now. */
export function afterThisTurn(callback: () => void): void {
  queueMicrotask(() => nextTick(callback));
}
