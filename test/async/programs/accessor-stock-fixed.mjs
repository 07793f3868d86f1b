// expect: clean
// The order size is awaited before the stock is read.
import { setImmediate as tick } from "node:timers/promises";

class Shelf {
  #count = 5;
  get count() {
    return this.#count;
  }
  set count(value) {
    this.#count = Math.max(0, value);
  }
}
const shelf = new Shelf();
async function sell() {
  const sold = await tick(2);
  shelf.count = shelf.count - sold;
}
tick().then(() => (shelf.count += 10));
await sell();
console.log(shelf.count);
