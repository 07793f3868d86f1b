// expect: clean
// A semaphore wakes every waiter, and each tests the count again in a while loop.
import { setImmediate as tick } from "node:timers/promises";

let free = 2;
let waiters = [];
async function limited(job) {
  while (free === 0) await new Promise((resolve) => waiters.push(resolve));
  free--;
  try {
    return await tick(job);
  } finally {
    free++;
    const woken = waiters;
    waiters = [];
    for (const wake of woken) wake();
  }
}
console.log(await Promise.all([1, 2, 3, 4, 5].map(limited)), free);
