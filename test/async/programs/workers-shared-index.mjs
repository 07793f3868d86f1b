// expect: clean
// Workers claim indexes from a shared counter and fill their own slots of one result array.
import { setImmediate as tick } from "node:timers/promises";

async function mapLimited(items, limit) {
  const results = [];
  let next = 0;
  async function worker() {
    while (next < items.length) {
      const index = next++;
      results[index] = await tick(items[index] * 2);
    }
  }
  await Promise.all(Array.from({ length: limit }, worker));
  return results;
}
console.log(await mapLimited([1, 2, 3, 4, 5], 2));
