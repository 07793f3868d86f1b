// expect: clean
// A task gets one value and then sets another that has nothing to do with it.
import { setImmediate as tick } from "node:timers/promises";

const rows = new Map();
const store = {
  async get(key) {
    await tick();
    return rows.get(key);
  },
  async set(key, value) {
    await tick();
    rows.set(key, value);
  },
};
async function visit(name) {
  const last = await store.get("visitor");
  console.log("after", last);
  await store.set("visitor", { name });
}
await Promise.all([visit("ada"), visit("bob")]);
console.log(rows);
