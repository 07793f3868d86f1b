// expect: race
// A retry adds to the total that it read before its first attempt.
import { setImmediate as tick } from "node:timers/promises";

const account = { total: 0 };
async function attempt(fails) {
  await tick();
  if (fails) throw new Error("busy");
}
async function add(amount, failures) {
  const base = account.total; // race
  for (let tries = 0; ; tries++) {
    try {
      await attempt(tries < failures);
      account.total = base + amount; // race
      return;
    } catch {
      await tick();
    }
  }
}
await Promise.all([add(1, 1), add(2, 0)]);
console.log(account);
