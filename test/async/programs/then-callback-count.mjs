// expect: race
// The count is read before the request and stored from its then callback.
import { setImmediate as tick } from "node:timers/promises";

let count = 0;
async function bump() {
  const old = count;
  await tick().then(() => { count = old + 1; }); // race
}
await Promise.all([bump(), bump()]);
console.log(count);
