// expect: clean
// An async store refuses a write whose expected value is out of date, and the caller retries.
import { setImmediate as tick } from "node:timers/promises";

const rows = new Map([["hits", 0]]);
const get = async (key) => tick(rows.get(key));
async function compareAndSet(key, expected, value) {
  await tick();
  if (rows.get(key) !== expected) return false;
  rows.set(key, value);
  return true;
}
async function hit() {
  let seen;
  do seen = await get("hits");
  while (!(await compareAndSet("hits", seen, seen + 1)));
}
await Promise.all([hit(), hit(), hit()]);
console.log(rows);
