// expect: race
// A slot is chosen before the await, and by then it has been given to another key.
import { setImmediate as tick } from "node:timers/promises";

const [slots, values, free] = [new Map([["a", 0]]), [5], []];
const get = (key) => values[slots.get(key)];
function drop(key) {
  values[slots.get(key)] = null;
  free.push(slots.get(key));
  slots.delete(key);
}
function insert(key, value, slot) {
  free.pop();
  slots.set(key, slot);
  values[slot] = value; // race
}
async function derive() {
  const slot = slots.get("a");
  insert("doubled", await tick(get("a") * 2), slot);
}
setImmediate(() => {
  drop("a");
  insert("b", 7, 0);
});
await derive();
console.log(get("doubled"), get("b"));
