// expect: clean
// Two sign-ups search the list and append, but for different names.
import { setImmediate as tick } from "node:timers/promises";

const users = [{ name: "eve" }];
async function signUp(name) {
  if (users.find((user) => user.name === name)) return "taken";
  await tick();
  users.push({ name });
  return "created";
}
console.log(await Promise.all([signUp("ada"), signUp("bob")]));
