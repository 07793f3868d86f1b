// expect: clean
// The count is tested again after the flush.
import { setImmediate as tick } from "node:timers/promises";

const rooms = new Map([["a", { users: 1 }]]);
async function leave(name) {
  const room = rooms.get(name);
  room.users--;
  if (room.users > 0) return;
  await tick();
  if (room.users > 0) return;
  room.users = -1;
  rooms.delete(name);
}
setImmediate(() => rooms.get("a").users++);
await leave("a");
console.log(rooms);
