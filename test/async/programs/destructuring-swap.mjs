// expect: race
// A swap writes back elements that it destructured before its await, which duplicates one track and loses another.
import { setImmediate as tick } from "node:timers/promises";

const tracks = ["a", "b", "c"];
async function swap(i, j) {
  const { [i]: first, [j]: second } = tracks; // race
  await tick();
  [tracks[i], tracks[j]] = [second, first]; // race
}
await Promise.all([swap(0, 1), swap(1, 2)]);
console.log(tracks);
