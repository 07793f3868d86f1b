// expect: race
// A helper gives the value to a callback, and the task stores a sum made from it.
import { setImmediate as tick } from "node:timers/promises";

let total = 0;
function withTotal(use) { use(total); }
async function add(n) {
  let base;
  withTotal((value) => { base = value; });
  await tick();
  total = base + n; // race
}
await Promise.all([add(1), add(2)]);
console.log(total);
