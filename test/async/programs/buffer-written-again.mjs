// expect: clean
// The helper writes the buffer out once more just before it is emptied.
import { setTimeout as sleep } from "node:timers/promises";

let lines = ["a"], file = "";
function writeOut() { file = lines.join(); }
async function close() { writeOut(); await sleep(10); writeOut(); lines = []; }
setImmediate(() => lines.push("b"));
await close();
console.log(file, lines);
