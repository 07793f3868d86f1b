// expect: clean
// The value is fetched after the await.
import { setImmediate as tick } from "node:timers/promises";

let total = 0;
function withTotal(use) { use(total); }
async function add(n) {
  let base;
  await tick();
  withTotal((value) => { base = value; });
  total = base + n;
}
await Promise.all([add(1), add(2)]);
console.log(total);
