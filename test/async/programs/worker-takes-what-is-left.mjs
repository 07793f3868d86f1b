// expect: clean
// Workers see that jobs are waiting, get ready, and cope with finding none left.
import { setImmediate as tick } from "node:timers/promises";

const jobs = ["a"];
async function work() {
  const done = [];
  while (jobs.length > 0) {
    await tick();
    const job = jobs.shift();
    if (job === undefined) break;
    done.push(job);
  }
  return done;
}
console.log(await Promise.all([work(), work()]));
