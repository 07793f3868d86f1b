// expect: clean
// Readers share a lock that a writer holds alone, and both test again after every wake-up.
import { EventEmitter, once } from "node:events";
import { setImmediate as tick } from "node:timers/promises";

const changes = new EventEmitter();
const lock = { readers: 0, writing: false };
let value = 0;
async function read() {
  while (lock.writing) await once(changes, "change");
  lock.readers++;
  const first = value;
  await tick();
  const stable = first === value;
  if (--lock.readers === 0) changes.emit("change");
  return stable;
}
async function write() {
  while (lock.writing || lock.readers > 0) await once(changes, "change");
  lock.writing = true;
  value += await tick(1);
  lock.writing = false;
  changes.emit("change");
}
console.log(await Promise.all([read(), write(), read(), write()]), await Promise.all([write(), read()]), value);
