// expect: clean
// A close tells the listeners through a helper and later drops them all, late ones too.
import { setTimeout as sleep } from "node:timers/promises";

const listeners = new Set(), heard = [];
const on = (listener) => { listeners.add(listener); return () => listeners.delete(listener); };
function emit(event) { for (const listener of listeners) listener(event); }
async function close() { emit("closing"); await sleep(10); listeners.clear(); }
on((event) => heard.push(event));
setImmediate(() => on(() => {}));
await close();
console.log(heard);
