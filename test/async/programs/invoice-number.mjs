// expect: race
// The next number is destructured before the invoice is saved and advanced after, so two invoices share it.
import { setImmediate as tick } from "node:timers/promises";

const ledger = { prefix: "INV", next: 1 };
async function issue() {
  const { prefix, next } = ledger; // race
  const id = await tick(`${prefix}-${next}`);
  ledger.next = next + 1; // race
  return id;
}
console.log(await Promise.all([issue(), issue()]));
