// expect: clean
// The promise is kept.
import {  } from "node:timers/promises";

const client = { socket: null, opening: null }; let opened = 0;
async function connect() {
  if (client.socket) return;
  await (client.opening ??= new Promise((resolve) => setImmediate(() => { client.socket = { id: ++opened }; resolve(); })));
}
await Promise.all([connect(), connect()]);
console.log(opened);
