// expect: race
// A helper copies the set into its argument, and the set is cleared after sending.
import { setTimeout as sleep } from "node:timers/promises";

const changed = new Set(["a"]);
function collect(batch) { for (const key of changed) batch.push(key); }
async function flush() {
  const batch = [];
  collect(batch);
  await sleep(10, batch);
  changed.clear(); // race
}
setImmediate(() => changed.add("b")); // race
await flush();
console.log(changed);
