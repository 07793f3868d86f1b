// expect: clean
// The guard after the await compares with the revision that was stored along with the text.
import { setImmediate as tick } from "node:timers/promises";

const view = { text: null, revision: 0, state: "empty" };
async function show(revision, delay) {
  if (view.text !== null) return;
  for (let i = 0; i < delay; i++) await tick();
  if (revision <= view.revision) return;
  view.text = `revision ${revision}`;
  view.revision = revision;
  view.state = "shown";
}
await Promise.all([show(1, 1), show(3, 2), show(2, 3)]);
console.log(view);
