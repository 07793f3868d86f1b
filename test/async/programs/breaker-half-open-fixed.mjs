// expect: clean
// The first call marks the trial before it waits.
import { setImmediate as tick } from "node:timers/promises";

const breaker = { state: "open", trials: 0 };
async function call() {
  if (breaker.state !== "open") return "refused";
  breaker.state = "half-open";
  await tick();
  breaker.trials++;
  await tick();
  breaker.state = "closed";
  return "tried";
}
console.log(await Promise.all([call(), call()]), breaker);
