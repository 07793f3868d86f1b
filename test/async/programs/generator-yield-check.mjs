// expect: race
// A timer closes the source while the generator is paused at a yield, and the generator then reads from it.
import { setImmediate as tick } from "node:timers/promises";

const source = { rows: ["a"] };
async function* dump() {
  if (!source.rows) return; // race
  yield "header";
  yield source.rows.join(); // race
}
setImmediate(() => {
  source.rows = null; // race
});
try {
  for await (const line of dump()) console.log(await tick(line));
} catch (error) {
  console.log(error.name);
}
