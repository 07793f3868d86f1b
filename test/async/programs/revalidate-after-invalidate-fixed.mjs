// expect: clean
// The revalidation is dropped when its entry has left the cache.
import { EventEmitter } from "node:events";
import { setImmediate as tick } from "node:timers/promises";

const bus = new EventEmitter();
const cache = new Map([["price", { value: 5, checks: 0 }]]);
bus.on("invalidate", (key) => {
  cache.delete(key);
});
async function revalidate(key) {
  const entry = cache.get(key);
  await tick();
  if (cache.get(key) !== entry) return;
  cache.set(key, { ...entry, checks: entry.checks + 1 });
}
setImmediate(() => bus.emit("invalidate", "price"));
await revalidate("price");
console.log(cache);
