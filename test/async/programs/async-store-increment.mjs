// expect: race
// Two deposits read a balance from an async store and write back their own sums, so one is lost.
import { setImmediate as tick } from "node:timers/promises";

class Store {
  #rows = new Map([["ada", 100]]);
  async get(key) {
    await tick();
    return this.#rows.get(key); // race
  }
  async set(key, value) {
    await tick();
    this.#rows.set(key, value); // race
  }
}
const store = new Store();
async function deposit(amount) {
  const balance = await store.get("ada");
  await store.set("ada", balance + amount);
}
await Promise.all([deposit(10), deposit(20)]);
console.log(await store.get("ada"));
