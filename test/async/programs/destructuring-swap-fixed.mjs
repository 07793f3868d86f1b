// expect: clean
// The swap reads and writes its elements in one step.
import { setImmediate as tick } from "node:timers/promises";

const tracks = ["a", "b", "c"];
async function swap(i, j) {
  await tick();
  const { [i]: first, [j]: second } = tracks;
  [tracks[i], tracks[j]] = [second, first];
}
await Promise.all([swap(0, 1), swap(1, 2)]);
console.log(tracks);
