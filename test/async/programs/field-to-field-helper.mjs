// expect: race
// One helper works out the new total into a field, and another commits it.
import { setImmediate as tick } from "node:timers/promises";

class Cart {
  #total = 0; #next = new Map();
  #prepare(id, price) { this.#next.set(id, this.#total + price); }
  #commit(id) { this.#total = this.#next.get(id); } // race
  async add(id, price) {
    this.#prepare(id, price);
    await tick();
    this.#commit(id);
  }
  get total() { return this.#total; }
}
const cart = new Cart();
await Promise.all([cart.add(1, 5), cart.add(2, 7)]);
console.log(cart.total);
