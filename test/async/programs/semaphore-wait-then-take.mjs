// expect: clean
// A limiter waits once when it is full, and the task that finishes wakes exactly one waiter to take its place.
import { setImmediate as tick } from "node:timers/promises";

let active = 0;
const waiters = [];
async function limited(job) {
  if (active >= 2) await new Promise((resolve) => waiters.push(resolve));
  else active++;
  const result = await tick(job);
  if (waiters.length) waiters.shift()();
  else active--;
  return result;
}
console.log(await Promise.all([1, 2, 3, 4, 5].map(limited)), active);
