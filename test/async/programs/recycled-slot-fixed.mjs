// expect: clean
// The slot that held the value is freed during the await, and the insert takes it from the free list anew.
import { setImmediate as tick } from "node:timers/promises";

const [slots, values, free] = [new Map([["a", 0]]), [5], []];
const get = (key) => values[slots.get(key)];
function drop(key) {
  values[slots.get(key)] = null;
  free.push(slots.get(key));
  slots.delete(key);
}
function insert(key, value) {
  const slot = free[free.length - 1] ?? values.length;
  free.pop();
  slots.set(key, slot);
  values[slot] = value;
}
async function derive() {
  insert("doubled", await tick(get("a") * 2));
}
setImmediate(() => {
  drop("a");
});
await derive();
console.log(get("doubled"), get("b"));
