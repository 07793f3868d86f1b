// expect: clean
// A look-up moves links that a later insert stores to again, but no link's value is kept across the await.
import { setImmediate as tick } from "node:timers/promises";

const [next, previous, values] = [[1, 2, 0], [2, 0, 1], ["a", "b", "c"]];
function moveAfter(slot, anchor) {
  if (slot === anchor) return;
  link(previous[slot], next[slot]);
  link(slot, next[anchor]);
  link(anchor, slot);
}
function link(from, to) {
  next[from] = to;
  previous[to] = from;
}
function use(slot, anchor) {
  moveAfter(slot, anchor);
  return values[slot];
}
function reorder([first, second, third]) {
  link(first, second);
  link(second, third);
  link(third, first);
}
async function promote() {
  const value = use(1, 0);
  reorder(await tick(value === "b" ? [1, 2, 0] : [0, 1, 2]));
}
setImmediate(reorder, [0, 2, 1]);
await promote();
console.log(next);
