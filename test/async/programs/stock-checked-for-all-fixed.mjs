// expect: clean
// The stock is taken in the step that checks it.
import { setImmediate as tick } from "node:timers/promises";

const stock = { bolt: 3, nut: 5 };
async function order(lines) {
  for (const [item, count] of lines) {
    if (stock[item] < count) return "short";
  }
  for (const [item, count] of lines) stock[item] -= count;
  await tick();
  return "placed";
}
console.log(await Promise.all([order([["bolt", 2], ["nut", 1]]), order([["bolt", 2], ["nut", 1]])]), stock);
