// expect: race
// Stock is read through a getter and written through a setter on either side of an await, so a restock is lost.
import { setImmediate as tick } from "node:timers/promises";

class Shelf {
  #count = 5;
  get count() {
    return this.#count; // race
  }
  set count(value) {
    this.#count = Math.max(0, value); // race
  }
}
const shelf = new Shelf();
async function sell() {
  shelf.count = shelf.count - (await tick(2)); // race
}
tick().then(() => (shelf.count += 10));
await sell();
console.log(shelf.count);
