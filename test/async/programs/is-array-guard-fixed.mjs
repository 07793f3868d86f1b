// expect: clean
// It is tested again.
import { setTimeout as sleep } from "node:timers/promises";

const view = { rows: [] };
async function add() {
  if (!Array.isArray(view.rows)) return;
  await sleep(10);
  if (!Array.isArray(view.rows)) return;
  view.rows.push(1);
}
setImmediate(() => { view.rows = null; });
console.log(await add().catch((error) => error.name));
