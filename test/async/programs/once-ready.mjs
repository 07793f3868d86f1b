// expect: clean
// A task waits for the event that announces the very write which turns its condition around.
import { EventEmitter, once } from "node:events";

const link = new EventEmitter();
link.socket = null;
setImmediate(() => {
  link.socket = { sent: [] };
  link.emit("ready");
});
async function send(text) {
  if (!link.socket) await once(link, "ready");
  link.socket.sent.push(text);
}
await Promise.all([send("a"), send("b")]);
console.log(link.socket);
