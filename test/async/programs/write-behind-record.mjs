// expect: race
// A key is added to the record while its text is saved, and the flush then starts a new record.
import { setImmediate as tick } from "node:timers/promises";

const store = { pending: { a: 1 } };
async function flush() {
  const text = await tick(JSON.stringify(store.pending)); // race
  store.pending = {}; // race
  return text;
}
setImmediate(() => (store.pending.b = 2)); // race
console.log(await flush(), store.pending);
