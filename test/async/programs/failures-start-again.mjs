// expect: clean
// A success sets the count of failures in a row to zero, whatever has failed meanwhile.
import { setImmediate as tick } from "node:timers/promises";

const breaker = { failures: 1 };
async function call(works) {
  if (breaker.failures >= 5) throw new Error("open");
  if (await tick(works)) breaker.failures = 0;
  else breaker.failures++;
}
await Promise.all([call(false), call(true)]);
console.log(breaker);
