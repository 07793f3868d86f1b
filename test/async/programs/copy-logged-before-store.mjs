// expect: clean
// A copy of the state is logged, and what is stored later owes nothing to it.
import { setImmediate as tick } from "node:timers/promises";

const state = { last: "" }, log = [];
async function run(name) { log.push({ ...state }); await tick(); state.last = name; }
await Promise.all([run("a"), run("b")]);
console.log(state, log);
