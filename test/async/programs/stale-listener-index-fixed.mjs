// expect: clean
// The index is found after the wait.
import { setImmediate as tick } from "node:timers/promises";

const listeners = ["a", "b", "c"];
async function remove(name) {
  await tick();
  const index = listeners.indexOf(name);
  listeners.splice(index, 1);
}
await Promise.all([remove("a"), remove("b")]);
console.log(listeners);
