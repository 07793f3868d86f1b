// expect: race
// Existence is tested in one async helper and the row is made in another, so the second caller replaces the first one's row.
import { setImmediate as tick } from "node:timers/promises";

const users = new Map();
async function exists(mail) {
  return users.has(mail); // race
}
async function insert(mail, name) {
  await tick();
  users.set(mail, name); // race
  return "created";
}
async function register(mail, name) {
  if (await exists(mail)) return "duplicate";
  return insert(mail, name);
}
console.log(await Promise.all([register("a@example.org", "ada"), register("a@example.org", "bob")]), users);
