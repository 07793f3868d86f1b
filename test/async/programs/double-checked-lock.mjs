// expect: clean
// The client is tested before the lock and again under it, so only one is made.
import { setImmediate as tick } from "node:timers/promises";

let tail = Promise.resolve();
const exclusive = (work) => (tail = tail.then(work));
let client;
let made = 0;
async function connect() {
  if (!client) {
    await exclusive(async () => {
      if (!client) client = await tick({ id: ++made });
    });
  }
  return client;
}
console.log(await Promise.all([connect(), connect(), connect()]));
