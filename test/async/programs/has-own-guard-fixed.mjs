// expect: clean
// It is tested again.
import { setImmediate as tick } from "node:timers/promises";

const slots = {};
async function take(name) {
  if (Object.hasOwn(slots, "main")) return;
  await tick();
  if (Object.hasOwn(slots, "main")) return;
  slots.main = name;
}
await Promise.all([take("a"), take("b")]);
console.log(slots);
