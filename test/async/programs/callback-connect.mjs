// expect: race
// Two callers find no socket, and each stores one from the callback that it waits for.
import {  } from "node:timers/promises";

const client = { socket: null, opening: null }; let opened = 0;
async function connect() {
  if (client.socket) return;
  await new Promise((resolve) => setImmediate(() => { client.socket = { id: ++opened }; resolve(); })); // race
}
await Promise.all([connect(), connect()]);
console.log(opened);
