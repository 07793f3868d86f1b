// expect: race
// Both calls run the old disposer before the await, and the first new one is lost.
import { setImmediate as tick } from "node:timers/promises";

let live = 0;
const watch = () => { live++; return () => { live--; }; };
const view = { unsubscribe: null };
function stop() { view.unsubscribe?.(); }
function start() { view.unsubscribe = watch(); } // race
async function restart() {
  stop();
  await tick();
  start();
}
await Promise.all([restart(), restart()]);
console.log(live);
