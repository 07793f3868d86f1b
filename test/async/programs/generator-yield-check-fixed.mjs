// expect: clean
// The generator tests the source again after its yield.
import { setImmediate as tick } from "node:timers/promises";

const source = { rows: ["a"] };
async function* dump() {
  if (!source.rows) return;
  yield "header";
  if (!source.rows) return;
  yield source.rows.join();
}
setImmediate(() => {
  source.rows = null;
});
try {
  for await (const line of dump()) console.log(await tick(line));
} catch (error) {
  console.log(error.name);
}
