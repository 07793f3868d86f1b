// expect: clean
// The list is replaced before the drain.
import { setTimeout as sleep } from "node:timers/promises";

let lines = ["a"]; const out = [];
function writeOut() { out.push(lines.join()); }
async function flush() {
  writeOut();
  lines = [];
  await sleep(10);
}
setImmediate(() => lines.push("b"));
await flush();
console.log(out, lines);
