// expect: race
// An optional chain finds the socket open, it is dropped during compression, and the send throws.
import { setImmediate as tick } from "node:timers/promises";

const peer = { socket: { open: true, send: (data) => `sent ${data}` } };
async function send(text) {
  if (!peer.socket?.open) return "offline"; // race
  const data = await tick(text);
  return peer.socket.send(data); // race
}
setImmediate(() => {
  peer.socket = undefined; // race
});
console.log(await send("hi").catch((error) => error.name));
