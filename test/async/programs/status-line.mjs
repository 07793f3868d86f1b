// expect: clean
// The status is shown before the work and set after it, whatever it was.
import { setImmediate as tick } from "node:timers/promises";

const shown = [];
const bar = { status: "idle", finishedAt: 0 };
let now = 0;
async function upload(name) {
  shown.push(`${bar.status} since ${bar.finishedAt}`);
  await tick();
  bar.status = `sent ${name}`;
  bar.finishedAt = ++now;
}
await Promise.all([upload("a"), upload("b")]);
console.log(shown, bar);
