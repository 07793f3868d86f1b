// expect: clean
// Updates run one after another on a promise chain.
import { setImmediate as tick } from "node:timers/promises";

let stored = "{}";
async function load() {
  return JSON.parse(await tick(stored));
}
async function save(settings) {
  stored = await tick(JSON.stringify(settings));
}
async function merge(change) {
  await save({ ...(await load()), ...change });
}
let last = Promise.resolve();
const update = (change) => (last = last.then(() => merge(change)));
await Promise.all([update({ theme: "dark" }), update({ font: "mono" })]);
console.log(stored);
