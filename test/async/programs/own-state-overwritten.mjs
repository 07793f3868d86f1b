// expect: race
// A connect sets its state, a close changes it meanwhile, and the connect overwrites that.
import { setTimeout as sleep } from "node:timers/promises";

const client = { state: "idle" };
async function connect() {
  if (client.state !== "idle") return;
  client.state = "connecting";
  await sleep(10);
  client.state = "open"; // race
}
setImmediate(() => { client.state = "closed"; }); // race
await connect();
console.log(client.state);
