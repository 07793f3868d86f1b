// expect: race
// The last user leaves, another joins during the flush, and the entry is dropped while it is in use.
import { setImmediate as tick } from "node:timers/promises";

const rooms = new Map([["a", { users: 1 }]]);
async function leave(name) {
  const room = rooms.get(name);
  room.users--;
  if (room.users > 0) return; // race
  await tick();
  room.users = -1; // race
  rooms.delete(name);
}
setImmediate(() => rooms.get("a").users++); // race
await leave("a");
console.log(rooms);
