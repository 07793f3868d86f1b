// expect: clean
// The callback adds in one step.
import { setImmediate as tick } from "node:timers/promises";

let count = 0;
async function bump() {
  await tick().then(() => { count += 1; });
}
await Promise.all([bump(), bump()]);
console.log(count);
