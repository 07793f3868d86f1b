// expect: clean
// The batch is swapped for an empty one before it is sent.
import { setImmediate as tick } from "node:timers/promises";

const sent = [];
function batcher() {
  let changes = {};
  let timer;
  async function flush() {
    const batch = changes;
    changes = {};
    sent.push(await tick(batch));
  }
  return (change) => {
    changes = { ...changes, ...change };
    clearImmediate(timer);
    timer = setImmediate(flush);
  };
}
const update = batcher();
update({ a: 1 });
update({ b: 2 });
await tick();
update({ c: 3 });
process.on("exit", () => console.log(sent));
