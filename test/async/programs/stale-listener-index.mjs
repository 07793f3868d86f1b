// expect: race
// Two removals find their indexes and then wait, so the second splices at an index that has moved.
import { setImmediate as tick } from "node:timers/promises";

const listeners = ["a", "b", "c"];
async function remove(name) {
  const index = listeners.indexOf(name); // race
  await tick();
  listeners.splice(index, 1); // race
}
await Promise.all([remove("a"), remove("b")]);
console.log(listeners);
