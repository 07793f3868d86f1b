// expect: clean
// The insert itself refuses a row that exists.
import { setImmediate as tick } from "node:timers/promises";

const users = new Map();
async function exists(mail) {
  return users.has(mail);
}
async function insert(mail, name) {
  await tick();
  if (users.has(mail)) return "duplicate";
  users.set(mail, name);
  return "created";
}
async function register(mail, name) {
  if (await exists(mail)) return "duplicate";
  return insert(mail, name);
}
console.log(await Promise.all([register("a@example.org", "ada"), register("a@example.org", "bob")]), users);
