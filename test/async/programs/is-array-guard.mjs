// expect: race
// A test by Array.isArray guards a use after the await.
import { setTimeout as sleep } from "node:timers/promises";

const view = { rows: [] };
async function add() {
  if (!Array.isArray(view.rows)) return;
  await sleep(10);
  view.rows.push(1); // race
}
setImmediate(() => { view.rows = null; }); // race
console.log(await add().catch((error) => error.name));
