// expect: clean
// The total is worked out after the await.
import { setImmediate as tick } from "node:timers/promises";

class Cart {
  #total = 0; #next = new Map();
  #prepare(id, price) { this.#next.set(id, this.#total + price); }
  #commit(id) { this.#total = this.#next.get(id); }
  async add(id, price) {
    await tick();
    this.#prepare(id, price);
    this.#commit(id);
  }
  get total() { return this.#total; }
}
const cart = new Cart();
await Promise.all([cart.add(1, 5), cart.add(2, 7)]);
console.log(cart.total);
