// expect: race
// A copy of the settings is assigned back over a newer change.
import { setImmediate as tick } from "node:timers/promises";

const settings = { theme: "light", size: 1 };
async function update(patch) {
  const next = { ...settings, ...patch };
  await tick();
  Object.assign(settings, next); // race
}
await Promise.all([update({ theme: "dark" }), update({ size: 2 })]);
console.log(settings);
