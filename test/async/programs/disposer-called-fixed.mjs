// expect: clean
// The clean-up runs next to where it is replaced.
import { setImmediate as tick } from "node:timers/promises";

let live = 0;
const watch = () => { live++; return () => { live--; }; };
const view = { cleanup: () => {} };
async function restart() {
  await tick();
  view.cleanup();
  view.cleanup = watch();
}
await Promise.all([restart(), restart()]);
console.log(live);
