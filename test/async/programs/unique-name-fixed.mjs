// expect: clean
// The name is claimed before the password is hashed.
import { setImmediate as tick } from "node:timers/promises";

const taken = new Set();
async function signUp(name) {
  if (taken.has(name)) return "taken";
  taken.add(name);
  await tick();
  return "created";
}
console.log(await Promise.all([signUp("ada"), signUp("ada")]));
