// expect: race
// Two appends take the array's length as their offset before they wait, and the second overwrites the first.
import { setImmediate as tick } from "node:timers/promises";

const journal = [];
async function append(text) {
  const offset = journal.length;
  const record = await tick(text);
  journal[offset] = record; // race
  return offset;
}
console.log(await Promise.all([append("a"), append("b")]), journal);
