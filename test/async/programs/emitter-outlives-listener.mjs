// expect: clean
// Taking a listener off does not close its emitter, and the newest emitter is meant to win.
import { EventEmitter } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";

const view = { source: new EventEmitter() }, listener = () => {};
function mute() { view.source.off("data", listener); }
async function point(delay) { mute(); await sleep(delay); view.source = new EventEmitter(); }
await Promise.all([point(5), point(1)]);
console.log(view.source.listenerCount("data"));
