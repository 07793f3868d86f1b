// expect: clean
// The promise is stored at once.
import { setImmediate as tick } from "node:timers/promises";

let client, made = 0;
const make = () => tick().then(() => ({ id: ++made }));
async function getClient() {
  if (!client) client = make();
  return client;
}
console.log(await Promise.all([getClient(), getClient()]));
