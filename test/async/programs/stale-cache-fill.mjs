// expect: race
// A slow miss puts the old row in the cache on top of the row that a write has just put there.
import { setImmediate as tick } from "node:timers/promises";

const table = { ada: "old" };
const cache = new Map();
async function read(key) {
  const hit = cache.get(key); // race
  if (hit) return hit;
  const row = await tick(table[key]);
  cache.set(key, row); // race
  return row;
}
function write(key, row) {
  table[key] = row;
  cache.set(key, row); // race
}
setImmediate(write, "ada", "new");
await read("ada");
console.log(table.ada, await read("ada"));
