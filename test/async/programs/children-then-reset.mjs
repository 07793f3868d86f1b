// expect: clean
// A parent resets a counter after all the children and grandchildren that raised it have finished.
import { setImmediate as tick } from "node:timers/promises";

const progress = { done: 0 };
async function visit(depth) {
  await tick();
  if (depth > 0) await Promise.allSettled([visit(depth - 1), visit(depth - 1)]);
  progress.done++;
}
async function build() {
  if (progress.done !== 0) return;
  await Promise.all([visit(2), visit(1)]);
  progress.done = 0;
}
await build();
console.log(progress);
