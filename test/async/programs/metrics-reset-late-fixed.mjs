// expect: clean
// The counter is reset in the step that takes the snapshot.
import { setImmediate as tick } from "node:timers/promises";

const metrics = {
  hits: 2,
  snapshot() {
    return { hits: this.hits };
  },
  reset() {
    this.hits = 0;
  },
};
async function report() {
  const snapshot = metrics.snapshot();
  metrics.reset();
  console.log(await tick(snapshot));
}
setImmediate(() => metrics.hits++);
await report();
