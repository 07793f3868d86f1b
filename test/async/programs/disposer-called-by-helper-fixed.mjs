// expect: clean
// The disposer runs next to where it is replaced.
import { setImmediate as tick } from "node:timers/promises";

let live = 0;
const watch = () => { live++; return () => { live--; }; };
const view = { unsubscribe: null };
function stop() { view.unsubscribe?.(); }
function start() { view.unsubscribe = watch(); }
async function restart() {
  await tick();
  stop();
  start();
}
await Promise.all([restart(), restart()]);
console.log(live);
