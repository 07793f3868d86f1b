// expect: clean
// An update from the server renews the saved value too, so the rollback loses nothing.
import { setTimeout as sleep } from "node:timers/promises";

const field = { shown: 0, confirmed: 0 };
function edit(value) { field.confirmed = field.shown; field.shown = value; }
function revert() { field.shown = field.confirmed; }
setImmediate(() => { field.confirmed += 5; field.shown += 5; });
edit(1);
await sleep(10);
revert();
console.log(field);
