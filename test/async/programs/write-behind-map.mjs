// expect: race
// A key is set again while its old value is saved, and the flush then deletes the new one.
import { setImmediate as tick } from "node:timers/promises";

const dirty = new Map([["a", 1], ["b", 1]]);
async function flush() {
  for (const [key, value] of dirty) { // race
    console.log(key, await tick(value));
    dirty.delete(key); // race
  }
}
setImmediate(() => {
  dirty.set("a", 2); // race
  dirty.set("b", 2);
});
await flush();
console.log(dirty);
