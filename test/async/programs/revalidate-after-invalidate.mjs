// expect: race
// An entry is invalidated while it is revalidated, and the revalidation brings it back.
import { EventEmitter } from "node:events";
import { setImmediate as tick } from "node:timers/promises";

const bus = new EventEmitter();
const cache = new Map([["price", { value: 5, checks: 0 }]]);
bus.on("invalidate", (key) => {
  cache.delete(key); // race
});
async function revalidate(key) {
  const entry = cache.get(key); // race
  await tick();
  cache.set(key, { ...entry, checks: entry.checks + 1 }); // race
}
setImmediate(() => bus.emit("invalidate", "price"));
await revalidate("price");
console.log(cache);
