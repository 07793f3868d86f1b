// expect: clean
// Each job that fails raises the same flag, which only keeps later jobs from starting.
import { setImmediate as tick } from "node:timers/promises";

let failed = false;
const errors = [];
function fail(error) {
  failed = true;
  errors.push(error.message);
}
async function run(name) {
  if (failed) return;
  try {
    await tick().then(() => Promise.reject(new Error(name)));
  } catch (error) {
    fail(error);
  }
}
await Promise.all([run("a"), run("b")]);
await run("c");
console.log(errors);
