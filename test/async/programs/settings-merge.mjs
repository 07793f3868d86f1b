// expect: race
// Two updates load the settings through async helpers and save merged copies, so one change is lost.
import { setImmediate as tick } from "node:timers/promises";

let stored = "{}";
async function load() {
  return JSON.parse(await tick(stored)); // race
}
async function save(settings) {
  stored = await tick(JSON.stringify(settings)); // race
}
async function update(change) {
  await save({ ...(await load()), ...change });
}
await Promise.all([update({ theme: "dark" }), update({ font: "mono" })]);
console.log(stored);
