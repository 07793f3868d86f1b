// expect: race
// Every line of an order is checked in a loop, and the stock is taken after payment, so it goes below zero.
import { setImmediate as tick } from "node:timers/promises";

const stock = { bolt: 3, nut: 5 };
async function order(lines) {
  for (const [item, count] of lines) {
    if (stock[item] < count) return "short"; // race
  }
  await tick();
  for (const [item, count] of lines) stock[item] -= count; // race
  return "placed";
}
console.log(await Promise.all([order([["bolt", 2], ["nut", 1]]), order([["bolt", 2], ["nut", 1]])]), stock);
