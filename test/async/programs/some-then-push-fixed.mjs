// expect: clean
// The list is searched again after the await.
import { setImmediate as tick } from "node:timers/promises";

const users = [{ name: "eve" }];
async function signUp(name) {
  if (users.some((user) => user.name === name)) return "taken";
  await tick();
  if (users.some((user) => user.name === name)) return "taken";
  users.push({ name });
  return "created";
}
console.log(await Promise.all([signUp("ada"), signUp("ada")]));
