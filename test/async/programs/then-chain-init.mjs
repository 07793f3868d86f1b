// expect: race
// Two callers find no client, and each stores one from a then callback.
import { setImmediate as tick } from "node:timers/promises";

let client, made = 0;
const make = () => tick().then(() => ({ id: ++made }));
async function getClient() {
  if (!client) await make().then((fresh) => { client = fresh; }); // race
  return client;
}
console.log(await Promise.all([getClient(), getClient()]));
