// expect: race
// The list is copied before the await, so the copy that replaces it lacks what was pushed meanwhile.
import { setImmediate as tick } from "node:timers/promises";

const cart = { items: ["a"] };
async function add(name) {
  const items = [...cart.items]; // race
  const item = await tick(name);
  cart.items = [...items, item]; // race
}
setImmediate(() => cart.items.push("b")); // race
await add("c");
console.log(cart.items);
