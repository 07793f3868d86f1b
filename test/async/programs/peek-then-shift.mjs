// expect: race
// Two drains send the same head and each shifts one off.
import { setImmediate as tick } from "node:timers/promises";

const queue = ["a", "b"], sent = [];
async function drain() {
  while (queue.length > 0) {
    const head = queue[0];
    await tick();
    sent.push(head);
    queue.shift(); // race
  }
}
await Promise.all([drain(), drain()]);
console.log(sent);
