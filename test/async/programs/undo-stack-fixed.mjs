// expect: clean
// The undo tests that the text is still its own.
import { setTimeout as sleep } from "node:timers/promises";

let text = "a"; const history = [];
function edit(next) { history.push(text); text = next; }
function undo() { text = history.pop(); }
setImmediate(() => { text = "c"; });
edit("b");
await sleep(10);
if (text === "b") undo();
console.log(text);
