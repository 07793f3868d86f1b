// expect: race
// A lock is found free and taken only after an await, so two tasks hold it at once.
import { setImmediate as tick } from "node:timers/promises";

let locked = false;
const trace = [];
async function exclusive(name) {
  while (locked) await tick(); // race
  await tick();
  locked = true; // race
  trace.push(`${name} in`);
  await tick();
  trace.push(`${name} out`);
  locked = false;
}
await Promise.all([exclusive("a"), exclusive("b")]);
console.log(trace);
