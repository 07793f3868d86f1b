// expect: clean
// The first request shows a spinner and the last one hides it, counted in single steps.
import { setImmediate as tick } from "node:timers/promises";

let pending = 0;
const trace = [];
async function request() {
  if (pending === 0) trace.push("show");
  pending++;
  try {
    await tick();
  } finally {
    pending--;
    if (pending === 0) trace.push("hide");
  }
}
await Promise.all([request(), request(), request()]);
console.log(trace);
