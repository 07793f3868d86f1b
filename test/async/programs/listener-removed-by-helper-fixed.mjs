// expect: clean
// The listener is removed next to where it is added.
import { EventEmitter } from "node:events";
import { setImmediate as tick } from "node:timers/promises";

const bus = new EventEmitter(); let listener = () => {};
function detach() { bus.off("data", listener); }
function attach() { listener = () => {}; bus.on("data", listener); }
async function rebind() {
  await tick();
  detach();
  attach();
}
await Promise.all([rebind(), rebind()]);
console.log(bus.listenerCount("data"));
