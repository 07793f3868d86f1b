// expect: clean
// A mutex wakes the next waiter from a timer and stays locked until then.
import { setImmediate as tick } from "node:timers/promises";

const mutex = { locked: false, waiters: [] };
async function add(tally) {
  if (mutex.locked) await new Promise((resolve) => mutex.waiters.push(resolve));
  else mutex.locked = true;
  tally.count += await tick(1);
  const next = mutex.waiters.shift();
  if (next) setTimeout(next, 0);
  else mutex.locked = false;
}
const tally = { count: 0 };
await Promise.all([add(tally), add(tally), add(tally)]);
console.log(tally, mutex);
