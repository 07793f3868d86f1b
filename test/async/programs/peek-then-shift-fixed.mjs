// expect: clean
// A drain takes the head before sending it.
import { setImmediate as tick } from "node:timers/promises";

const queue = ["a", "b"], sent = [];
async function drain() {
  while (queue.length > 0) {
    const head = queue.shift();
    await tick();
    sent.push(head);
  }
}
await Promise.all([drain(), drain()]);
console.log(sent);
