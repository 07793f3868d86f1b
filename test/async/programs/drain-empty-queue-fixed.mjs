// expect: clean
// A worker shifts its job before it waits.
import { setImmediate as tick } from "node:timers/promises";

const jobs = ["resize"];
async function work() {
  const done = [];
  while (jobs.length > 0) {
    done.push(jobs.shift());
    await tick();
  }
  return done;
}
console.log(await Promise.all([work(), work()]));
