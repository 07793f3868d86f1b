// expect: clean
// Workers pull from a shared queue and push a failed job back for another attempt.
import { setImmediate as tick } from "node:timers/promises";

const queue = [{ name: "a", failures: 1 }, { name: "b", failures: 0 }, { name: "c", failures: 2 }];
const done = [];
async function worker() {
  while (queue.length > 0) {
    const job = queue.shift();
    await tick();
    if (job.failures-- > 0) queue.push(job);
    else done.push(job.name);
  }
}
await Promise.all([worker(), worker()]);
console.log(done);
