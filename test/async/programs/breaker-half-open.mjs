// expect: race
// Two calls find the breaker open and due, and both become its one trial call.
import { setImmediate as tick } from "node:timers/promises";

const breaker = { state: "open", trials: 0 };
async function call() {
  if (breaker.state !== "open") return "refused"; // race
  await tick();
  breaker.state = "half-open"; // race
  breaker.trials++;
  await tick();
  breaker.state = "closed";
  return "tried";
}
console.log(await Promise.all([call(), call()]), breaker);
