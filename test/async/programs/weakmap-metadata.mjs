// expect: race
// Two calls find no key for the same object in a WeakMap, and each hands out a different one.
import { setImmediate as tick } from "node:timers/promises";

const keys = new WeakMap();
let serial = 0;
async function keyFor(owner) {
  let key = keys.get(owner); // race
  if (key === undefined) {
    key = await tick(++serial);
    keys.set(owner, key); // race
  }
  return key;
}
const owner = {};
console.log(await Promise.all([keyFor(owner), keyFor(owner)]));
