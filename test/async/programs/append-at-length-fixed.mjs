// expect: clean
// An append takes its offset after it has waited.
import { setImmediate as tick } from "node:timers/promises";

const journal = [];
async function append(text) {
  const record = await tick(text);
  const offset = journal.length;
  journal[offset] = record;
  return offset;
}
console.log(await Promise.all([append("a"), append("b")]), journal);
