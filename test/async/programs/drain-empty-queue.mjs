// expect: race
// Two workers see the last job and wait for a connection, and the second shifts from an empty queue.
import { setImmediate as tick } from "node:timers/promises";

const jobs = ["resize"];
async function work() {
  const done = [];
  while (jobs.length > 0) { // race
    await tick();
    done.push(jobs.shift()); // race
  }
  return done;
}
console.log(await Promise.all([work(), work()]));
