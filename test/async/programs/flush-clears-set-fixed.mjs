// expect: clean
// The set is cleared in the same step that copies it.
import { setImmediate as tick } from "node:timers/promises";

const dirty = new Set(["a"]);
async function save() {
  const keys = [...dirty];
  dirty.clear();
  await tick();
  return keys;
}
setImmediate(() => dirty.add("b"));
console.log(await save(), dirty);
