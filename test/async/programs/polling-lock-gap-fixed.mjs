// expect: clean
// The lock is taken in the same step that finds it free.
import { setImmediate as tick } from "node:timers/promises";

let locked = false;
const trace = [];
async function exclusive(name) {
  while (locked) await tick();
  locked = true;
  trace.push(`${name} in`);
  await tick();
  trace.push(`${name} out`);
  locked = false;
}
await Promise.all([exclusive("a"), exclusive("b")]);
console.log(trace);
