// expect: clean
// Tasks log a shared maximum before they wait and raise it from its current value afterwards.
import { setImmediate as tick } from "node:timers/promises";

const stats = { largest: 0 };
async function measure(size) {
  console.log("largest so far", stats.largest);
  const measured = await tick(size);
  stats.largest = Math.max(stats.largest, measured);
}
await Promise.all([3, 9, 5].map(measure));
console.log(stats);
