// expect: clean
// Producers pause once when the buffer is long, which only slows them, and a timer drains it.
import { setImmediate as tick } from "node:timers/promises";

const buffer = ["x", "y"];
async function produce(item) {
  if (buffer.length >= 2) await tick();
  buffer.push(item);
}
setImmediate(() => buffer.splice(0));
await Promise.all([produce("a"), produce("b")]);
console.log(buffer);
