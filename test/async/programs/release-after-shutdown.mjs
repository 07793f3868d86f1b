// expect: race
// The pool shuts down while a returned connection is reset, and the release then uses an idle list that is gone.
import { setImmediate as tick } from "node:timers/promises";

const pool = { idle: [] };
async function release(link) {
  if (pool.idle === null) return "closed"; // race
  await tick();
  pool.idle.push(link); // race
  return "kept";
}
function shutdown() {
  pool.idle = null; // race
}
setImmediate(shutdown);
console.log(await release({}).catch((error) => error.name));
