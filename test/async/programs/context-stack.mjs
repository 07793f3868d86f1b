// expect: clean
// A helper swaps the current context in and out with no await between.
import { setImmediate as tick } from "node:timers/promises";

let current = "none"; const outer = [], log = [];
function push(name) { outer.push(current); current = name; }
function pop() { current = outer.pop(); }
async function work(name) { push(name); log.push(current); pop(); await tick(); push(name); log.push(current); pop(); }
setImmediate(() => { current = "base"; });
await Promise.all(["a", "b"].map(work));
console.log(log, current);
