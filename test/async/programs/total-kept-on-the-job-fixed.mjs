// expect: clean
// The method adds to the total as it then is.
import { setImmediate as tick } from "node:timers/promises";

const ledger = { total: 0 };
class Job {
  async run(amount) {
    this.base = ledger.total;
    this.finish(await tick(amount));
  }
  finish(amount) {
    ledger.total = ledger.total + amount;
  }
}
await Promise.all([new Job().run(1), new Job().run(2)]);
console.log(ledger);
