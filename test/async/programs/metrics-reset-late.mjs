// expect: race
// A snapshot is reported and the counter is then reset, which drops what was counted during the report.
import { setImmediate as tick } from "node:timers/promises";

const metrics = {
  hits: 2,
  snapshot() {
    return { hits: this.hits }; // race
  },
  reset() {
    this.hits = 0; // race
  },
};
async function report() {
  const snapshot = metrics.snapshot();
  console.log(await tick(snapshot));
  metrics.reset();
}
setImmediate(() => metrics.hits++); // race
await report();
