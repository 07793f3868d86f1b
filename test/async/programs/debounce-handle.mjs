// expect: race
// A flush drops the debounce handle after its await, which loses a newer timer that then cannot be cancelled.
import { setImmediate as tick } from "node:timers/promises";

let timer = null;
function schedule() {
  clearTimeout(timer);
  timer = setTimeout(() => console.log("fired after cancel"), 20); // race
}
async function flush() {
  if (timer === null) return;
  clearTimeout(timer);
  console.log(await tick("flushed"));
  timer = null; // race
}
schedule();
setImmediate(schedule);
await flush();
clearTimeout(timer);
