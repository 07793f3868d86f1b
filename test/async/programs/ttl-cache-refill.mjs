// expect: race
// Both callers find the entry expired and load it, and the slower, older answer replaces the newer one.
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
    const entry = this.#entries.get(key); // race
    return entry && entry.expires > 10 ? entry : undefined;
  }
  #keep(key, value) {
    this.#entries.set(key, { value, expires: 60 }); // race
    return value;
  }
  async get(key, delay) {
    const hit = this.#fresh(key);
    return hit ? hit.value : this.#keep(key, await load(delay));
  }
}
const cache = new Cache();
console.log(await Promise.all([cache.get("rate", 3), cache.get("rate", 1)]));
