// expect: race
// Both calls run the old clean-up before the await, and the first new one is lost.
import { setImmediate as tick } from "node:timers/promises";

let live = 0;
const watch = () => { live++; return () => { live--; }; };
const view = { cleanup: () => {} };
async function restart() {
  view.cleanup();
  await tick();
  view.cleanup = watch(); // race
}
await Promise.all([restart(), restart()]);
console.log(live);
