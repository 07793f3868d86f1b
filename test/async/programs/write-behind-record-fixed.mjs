// expect: clean
// The flush holds on to the record, and makes its text only after it has started a new one.
import { setImmediate as tick } from "node:timers/promises";

const store = { pending: { a: 1 } };
async function flush() {
  const batch = store.pending;
  await tick();
  store.pending = {};
  const text = JSON.stringify(batch);
  return text;
}
setImmediate(() => (store.pending.b = 2));
console.log(await flush(), store.pending);
