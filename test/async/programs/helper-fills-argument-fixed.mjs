// expect: clean
// Only what was sent is deleted.
import { setTimeout as sleep } from "node:timers/promises";

const changed = new Set(["a"]);
function collect(batch) { for (const key of changed) batch.push(key); }
async function flush() {
  const batch = [];
  collect(batch);
  await sleep(10, batch);
  for (const key of batch) changed.delete(key);
}
setImmediate(() => changed.add("b"));
await flush();
console.log(changed);
