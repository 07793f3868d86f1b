// expect: clean
// Each attempt reads the total in the step that stores it.
import { setImmediate as tick } from "node:timers/promises";

const account = { total: 0 };
async function attempt(fails) {
  await tick();
  if (fails) throw new Error("busy");
}
async function add(amount, failures) {
  for (let tries = 0; ; tries++) {
    try {
      await attempt(tries < failures);
      const base = account.total;
      account.total = base + amount;
      return;
    } catch {
      await tick();
    }
  }
}
await Promise.all([add(1, 1), add(2, 0)]);
console.log(account);
