// expect: clean
// The store adds to the balance in one step.
import { setImmediate as tick } from "node:timers/promises";

class Store {
  #rows = new Map([["ada", 100]]);
  async get(key) {
    await tick();
    return this.#rows.get(key);
  }
  async add(key, amount) {
    await tick();
    this.#rows.set(key, this.#rows.get(key) + amount);
  }
}
const store = new Store();
async function deposit(amount) {
  await store.add("ada", amount);
}
await Promise.all([deposit(10), deposit(20)]);
console.log(await store.get("ada"));
