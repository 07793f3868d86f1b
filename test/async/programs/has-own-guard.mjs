// expect: race
// Two callers find the slot missing with hasOwn, and both take it.
import { setImmediate as tick } from "node:timers/promises";

const slots = {};
async function take(name) {
  if (Object.hasOwn(slots, "main")) return;
  await tick();
  slots.main = name; // race
}
await Promise.all([take("a"), take("b")]);
console.log(slots);
