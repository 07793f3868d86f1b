// expect: clean
// The message is compressed before the socket is tested.
import { setImmediate as tick } from "node:timers/promises";

const peer = { socket: { open: true, send: (data) => `sent ${data}` } };
async function send(text) {
  const data = await tick(text);
  if (!peer.socket?.open) return "offline";
  return peer.socket.send(data);
}
setImmediate(() => {
  peer.socket = undefined;
});
console.log(await send("hi").catch((error) => error.name));
