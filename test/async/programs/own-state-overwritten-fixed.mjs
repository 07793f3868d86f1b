// expect: clean
// The connect goes on only if the state is still its own.
import { setTimeout as sleep } from "node:timers/promises";

const client = { state: "idle" };
async function connect() {
  if (client.state !== "idle") return;
  client.state = "connecting";
  await sleep(10);
  if (client.state !== "connecting") return;
  client.state = "open";
}
setImmediate(() => { client.state = "closed"; });
await connect();
console.log(client.state);
