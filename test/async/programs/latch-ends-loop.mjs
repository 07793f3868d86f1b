// expect: race
// Each worker takes one page unless another has, and raises the flag too late, so all of them do.
import { setImmediate as tick } from "node:timers/promises";

const pages = ["a", "b", "c"];
const seen = [];
let done = false;
async function work() {
  while (!done) { // race
    const page = await tick(pages.shift());
    seen.push(page);
    done = true; // race
  }
}
await Promise.all([work(), work(), work()]);
console.log(seen);
