// expect: race
// Two sign-ups search the list with a callback, find no such name, and both append it.
import { setImmediate as tick } from "node:timers/promises";

const users = [{ name: "eve" }];
async function signUp(name) {
  if (users.some((user) => user.name === name)) return "taken"; // race
  await tick();
  users.push({ name }); // race
  return "created";
}
console.log(await Promise.all([signUp("ada"), signUp("ada")]));
