// expect: clean
// Only the holder of the lock stores and calls its release function.
import { setImmediate as tick } from "node:timers/promises";

let tail = Promise.resolve();
const acquire = () => new Promise((grant) => { const before = tail; tail = new Promise((release) => before.then(() => grant(release))); });
const writer = { release: null, turns: 0 };
async function write() { for (let i = 0; i < 2; i++) { writer.release = await acquire(); await tick(); writer.turns++; writer.release(); } }
await Promise.all([write(), write()]);
console.log(writer.turns);
