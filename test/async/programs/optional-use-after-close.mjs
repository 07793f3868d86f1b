// expect: clean
// The socket is dropped during the await, and the optional call that follows copes with that.
import { setImmediate as tick } from "node:timers/promises";

const peer = { socket: { send: (text) => text } };
async function send(text) {
  if (!peer.socket) return "offline";
  const data = await tick(text);
  return peer.socket?.send(data);
}
setImmediate(() => (peer.socket = null));
console.log(await send("hi"));
