// expect: race
// Changes that arrive while the batch is sent are dropped with it.
import { setImmediate as tick } from "node:timers/promises";

const sent = [];
function batcher() {
  let changes = {};
  let timer;
  async function flush() {
    const batch = changes; // race
    sent.push(await tick(batch));
    changes = {}; // race
  }
  return (change) => {
    changes = { ...changes, ...change }; // race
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
