// expect: race
// One helper pushes the old text on a stack, and another pops it over a newer edit.
import { setTimeout as sleep } from "node:timers/promises";

let text = "a"; const history = [];
function edit(next) { history.push(text); text = next; }
function undo() { text = history.pop(); } // race
setImmediate(() => { text = "c"; }); // race
edit("b");
await sleep(10);
undo();
console.log(text);
