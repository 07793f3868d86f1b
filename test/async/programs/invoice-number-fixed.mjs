// expect: clean
// The number is advanced before the invoice is saved.
import { setImmediate as tick } from "node:timers/promises";

const ledger = { prefix: "INV", next: 1 };
async function issue() {
  const { prefix, next } = ledger;
  ledger.next = next + 1;
  const id = await tick(`${prefix}-${next}`);
  return id;
}
console.log(await Promise.all([issue(), issue()]));
