// expect: clean
// The first call is told apart by a counter that every call raises when it has finished.
import { setImmediate as tick } from "node:timers/promises";

const stats = { served: 0, slow: 0 };
async function serve() {
  if (stats.served === 0) console.log("cold start");
  await tick();
  stats.served++;
}
await Promise.all([serve(), serve()]);
console.log(stats);
