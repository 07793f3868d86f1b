// expect: race
// A helper writes the lines out, and the list is replaced after the drain with a new line in it.
import { setTimeout as sleep } from "node:timers/promises";

let lines = ["a"]; const out = [];
function writeOut() { out.push(lines.join()); }
async function flush() {
  writeOut();
  await sleep(10);
  lines = []; // race
}
setImmediate(() => lines.push("b")); // race
await flush();
console.log(out, lines);
