// expect: clean
// One drainer empties a queue that producers keep adding to, and removes each head after sending it.
import { setImmediate as tick } from "node:timers/promises";

const outbox = [];
const sent = [];
let draining = false;
async function post(message) {
  outbox.push(message);
  if (draining) return;
  draining = true;
  while (outbox.length > 0) {
    sent.push(await tick(outbox[0]));
    outbox.shift();
  }
  draining = false;
}
setImmediate(post, "c");
await Promise.all([post("a"), post("b")]);
console.log(sent);
