// expect: race
// The second visit adds to a count that it got before the first one's was stored, starting from a missing key.
import { setImmediate as tick } from "node:timers/promises";

const rows = new Map();
const store = {
  async get(key) {
    await tick();
    return rows.get(key); // race
  },
  async set(key, value) {
    await tick();
    rows.set(key, value); // race
  },
};
async function visit(name) {
  const last = await store.get("visitor");
  console.log("after", last);
  await store.set("visitor", { name, visits: (last?.visits ?? 0) + 1 });
}
await Promise.all([visit("ada"), visit("bob")]);
console.log(rows);
