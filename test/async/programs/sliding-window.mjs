// expect: race
// Each call filters the window before its await and stores the copy after, so calls drop each other's stamps.
import { setImmediate as tick } from "node:timers/promises";

const windows = new Map();
async function admit(client, now) {
  const recent = (windows.get(client) ?? []).filter((stamp) => stamp > now - 10); // race
  if (recent.length >= 2) return false;
  await tick();
  windows.set(client, [...recent, now]); // race
  return true;
}
console.log(await Promise.all([1, 2, 3].map((now) => admit("a", now))));
