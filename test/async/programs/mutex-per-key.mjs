// expect: clean
// A Map of promise chains locks each key, and the last holder removes its chain.
import { setImmediate as tick } from "node:timers/promises";

const locks = new Map();
const counts = new Map();
async function bump(key) {
  const previous = locks.get(key);
  let release;
  const mine = new Promise((resolve) => (release = resolve));
  locks.set(key, mine);
  await previous;
  counts.set(key, (counts.get(key) ?? 0) + (await tick(1)));
  if (locks.get(key) === mine) locks.delete(key);
  release();
}
await Promise.all(["a", "b", "a", "a"].map(bump));
console.log(counts, locks.size);
