// expect: clean
// The list is copied after the await, from a variable that still names the live one.
import { setImmediate as tick } from "node:timers/promises";

const cart = { items: ["a"] };
async function add(name) {
  const items = cart.items;
  const item = await tick(name);
  cart.items = [...items, item];
}
setImmediate(() => cart.items.push("b"));
await add("c");
console.log(cart.items);
