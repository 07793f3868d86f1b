// expect: clean
// The entry holds the promise of its value, so the second caller joins the first load.
import { setImmediate as tick } from "node:timers/promises";

let loads = 0;
async function load(delay) {
  const serial = ++loads;
  for (let i = 0; i < delay; i++) await tick();
  return serial;
}
class Cache {
  #entries = new Map([["rate", { value: 0, expires: 0 }]]);
  #fresh(key) {
    const entry = this.#entries.get(key);
    return entry && entry.expires > 10 ? entry : undefined;
  }
  #keep(key, value) {
    this.#entries.set(key, { value, expires: 60 });
    return value;
  }
  async get(key, delay) {
    const hit = this.#fresh(key);
    return hit ? hit.value : this.#keep(key, load(delay));
  }
}
const cache = new Cache();
console.log(await Promise.all([cache.get("rate", 3), cache.get("rate", 1)]));
