// expect: race
// Two sign-ups find the name free, hash their passwords, and both claim it.
import { setImmediate as tick } from "node:timers/promises";

const taken = new Set();
async function signUp(name) {
  if (taken.has(name)) return "taken"; // race
  await tick();
  taken.add(name); // race
  return "created";
}
console.log(await Promise.all([signUp("ada"), signUp("ada")]));
