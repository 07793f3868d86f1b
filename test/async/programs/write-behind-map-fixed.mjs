// expect: clean
// The flush deletes a key only if it still has the value that was saved.
import { setImmediate as tick } from "node:timers/promises";

const dirty = new Map([["a", 1], ["b", 1]]);
async function flush() {
  for (const [key, value] of dirty) {
    console.log(key, await tick(value));
    if (dirty.get(key) === value) dirty.delete(key);
  }
}
setImmediate(() => {
  dirty.set("a", 2);
  dirty.set("b", 2);
});
await flush();
console.log(dirty);
