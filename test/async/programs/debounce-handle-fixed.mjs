// expect: clean
// A flush drops the debounce handle before it awaits.
import { setImmediate as tick } from "node:timers/promises";

let timer = null;
function schedule() {
  clearTimeout(timer);
  timer = setTimeout(() => console.log("fired after cancel"), 20);
}
async function flush() {
  if (timer === null) return;
  clearTimeout(timer);
  timer = null;
  console.log(await tick("flushed"));
}
schedule();
setImmediate(schedule);
await flush();
clearTimeout(timer);
