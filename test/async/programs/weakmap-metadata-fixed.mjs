// expect: clean
// A key that another call stored in the meantime wins.
import { setImmediate as tick } from "node:timers/promises";

const keys = new WeakMap();
let serial = 0;
async function keyFor(owner) {
  let key = keys.get(owner);
  if (key === undefined) {
    key = await tick(++serial);
    if (keys.has(owner)) return keys.get(owner);
    keys.set(owner, key);
  }
  return key;
}
const owner = {};
console.log(await Promise.all([keyFor(owner), keyFor(owner)]));
