// expect: race
// The guard after the await only asks whether the view is closed, so an old revision replaces a newer one.
import { setImmediate as tick } from "node:timers/promises";

const view = { text: null, revision: 0, state: "empty" };
async function show(revision, delay) {
  if (view.text !== null) return; // race
  for (let i = 0; i < delay; i++) await tick();
  if (view.state === "closed") return;
  view.text = `revision ${revision}`; // race
  view.revision = revision;
  view.state = "shown";
}
await Promise.all([show(1, 1), show(3, 2), show(2, 3)]);
console.log(view);
