// expect: race
// A key becomes dirty while the dirty keys are saved, and clearing the set forgets it.
import { setImmediate as tick } from "node:timers/promises";

const dirty = new Set(["a"]);
async function save() {
  const keys = [...dirty]; // race
  await tick();
  dirty.clear(); // race
  return keys;
}
setImmediate(() => dirty.add("b")); // race
console.log(await save(), dirty);
