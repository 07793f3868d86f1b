// expect: clean
// The sweep deletes the lease before it writes its log.
import { setImmediate as tick } from "node:timers/promises";

const leases = new Map([["ada", 5]]);
async function sweep(now) {
  for (const holder of [...leases.keys()]) {
    if (leases.get(holder) > now) continue;
    leases.delete(holder);
    await tick();
  }
}
setImmediate(() => leases.set("ada", 60));
await sweep(10);
console.log(leases);
