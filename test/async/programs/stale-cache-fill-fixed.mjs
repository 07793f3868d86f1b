// expect: clean
// A slow miss fills the cache only if the entry is still absent.
import { setImmediate as tick } from "node:timers/promises";

const table = { ada: "old" };
const cache = new Map();
async function read(key) {
  const hit = cache.get(key);
  if (hit) return hit;
  const row = await tick(table[key]);
  if (!cache.has(key)) cache.set(key, row);
  return row;
}
function write(key, row) {
  table[key] = row;
  cache.set(key, row);
}
setImmediate(write, "ada", "new");
await read("ada");
console.log(table.ada, await read("ada"));
