// expect: race
// Two joins each load the missing room with a logical assignment, and the second copy drops the first member.
import { setImmediate as tick } from "node:timers/promises";

const rooms = {};
async function join(name, member) {
  rooms[name] ||= await tick([]); // race
  rooms[name].push(member);
}
await Promise.all([join("lobby", "ada"), join("lobby", "bob")]);
console.log(rooms);
