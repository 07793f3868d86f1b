// expect: clean
// The release tests again after the reset and closes the connection if the pool has shut down.
import { setImmediate as tick } from "node:timers/promises";

const pool = { idle: [] };
async function release(link) {
  if (pool.idle === null) return "closed";
  await tick();
  if (pool.idle === null) return "closed";
  pool.idle.push(link);
  return "kept";
}
function shutdown() {
  pool.idle = null;
}
setImmediate(shutdown);
console.log(await release({}).catch((error) => error.name));
