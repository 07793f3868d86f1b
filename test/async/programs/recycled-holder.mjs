// expect: clean
// A job's holder is emptied and filled again for the next job, long after the helper that read it has returned.
import { setImmediate as tick } from "node:timers/promises";

const spare = [];
const results = [];
function submit(input) {
  const holder = spare.pop() ?? {};
  holder.input = input;
  results.push(holder.input * 2);
  setImmediate(() => {
    holder.input = null;
    spare.push(holder);
  });
}
submit(1);
await tick();
submit(2);
console.log(results);
