// expect: clean
// Only the changed key is assigned.
import { setImmediate as tick } from "node:timers/promises";

const settings = { theme: "light", size: 1 };
async function update(patch) {
  const next = { ...settings, ...patch };
  await tick(next);
  Object.assign(settings, patch);
}
await Promise.all([update({ theme: "dark" }), update({ size: 2 })]);
console.log(settings);
