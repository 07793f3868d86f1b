// expect: race
// Both calls remove the old listener before the await, and the first new one stays for ever.
import { EventEmitter } from "node:events";
import { setImmediate as tick } from "node:timers/promises";

const bus = new EventEmitter(); let listener = () => {};
function detach() { bus.off("data", listener); }
function attach() { listener = () => {}; bus.on("data", listener); } // race
async function rebind() {
  detach();
  await tick();
  attach();
}
await Promise.all([rebind(), rebind()]);
console.log(bus.listenerCount("data"));
