// expect: clean
// The stamp is stored before the await.
import { setImmediate as tick } from "node:timers/promises";

const windows = new Map();
async function admit(client, now) {
  const recent = (windows.get(client) ?? []).filter((stamp) => stamp > now - 10);
  if (recent.length >= 2) return false;
  windows.set(client, [...recent, now]);
  await tick();
  return true;
}
console.log(await Promise.all([1, 2, 3].map((now) => admit("a", now))));
