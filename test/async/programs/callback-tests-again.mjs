// expect: clean
// The callback that the task waits for tests again before it stores.
import { setImmediate as tick } from "node:timers/promises";

let client, made = 0;
async function getClient() { if (!client) await tick().then(() => { if (!client) client = { id: ++made }; }); return client; }
console.log(await Promise.all([getClient(), getClient()]));
