// expect: clean
// The tail is taken from a slot's link and later stored to it, but as the tail of that moment and not as a saved value.
import { setImmediate as tick } from "node:timers/promises";

const previous = [0, 0, 1];
let tail = 2;
function remove(slot) {
  tail = previous[slot];
}
function append(slot) {
  previous[slot] = tail;
  tail = slot;
}
setImmediate(() => previous.forEach((_, slot) => (previous[slot] = slot === 2 ? -1 : 0)));
remove(2);
await tick();
append(2);
console.log(previous, tail);
