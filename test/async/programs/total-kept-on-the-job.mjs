// expect: race
// Each job keeps the total in a field of its own, and a method later stores a sum made from that.
import { setImmediate as tick } from "node:timers/promises";

const ledger = { total: 0 };
class Job {
  async run(amount) {
    this.base = ledger.total; // race
    this.finish(await tick(amount));
  }
  finish(amount) {
    ledger.total = this.base + amount; // race
  }
}
await Promise.all([new Job().run(1), new Job().run(2)]);
console.log(ledger);
