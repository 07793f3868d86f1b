// expect: clean
// The room is loaded first and assigned only if it is still missing.
import { setImmediate as tick } from "node:timers/promises";

const rooms = {};
async function join(name, member) {
  if (!rooms[name]) {
    const loaded = await tick([]);
    rooms[name] ||= loaded;
  }
  rooms[name].push(member);
}
await Promise.all([join("lobby", "ada"), join("lobby", "bob")]);
console.log(rooms);
