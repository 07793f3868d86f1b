// expect: clean
// One caller revalidates an entry under a flag, and the others get the old value at once.
import { setImmediate as tick } from "node:timers/promises";

const entry = { value: 1, stale: true, refreshing: false };
async function refresh() {
  entry.refreshing = true;
  try {
    entry.value = await tick(entry.value + 1);
    entry.stale = false;
  } finally {
    entry.refreshing = false;
  }
}
async function get() {
  if (entry.stale && !entry.refreshing) void refresh();
  return entry.value;
}
async function client() {
  const first = await get();
  await tick();
  await tick();
  entry.stale = true;
  return [first, await get()];
}
console.log(await Promise.all([client(), client()]));
