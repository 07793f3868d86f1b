// expect: clean
// Each worker that finds the source dry raises the flag that ends the loops.
import { setImmediate as tick } from "node:timers/promises";

const pages = ["a", "b", "c"];
const seen = [];
let done = false;
async function work() {
  while (!done) {
    const page = await tick(pages.shift());
    if (page === undefined) done = true;
    else seen.push(page);
  }
}
await Promise.all([work(), work(), work()]);
console.log(seen);
