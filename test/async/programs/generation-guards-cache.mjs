// expect: clean
// A cache fill is dropped when a generation counter shows that a write came in between.
import { setImmediate as tick } from "node:timers/promises";

const cache = new Map();
let generation = 0;
async function read(key) {
  if (cache.has(key)) return cache.get(key);
  const began = generation;
  const row = await tick("old");
  if (began === generation) cache.set(key, row);
  return row;
}
setImmediate(() => {
  generation++;
  cache.set("a", "new");
});
console.log(await Promise.all([read("a"), read("b")]), cache);
