// expect: race
// A sweep finds a lease expired, it is renewed while the sweep writes its log, and the sweep deletes the live lease.
import { setImmediate as tick } from "node:timers/promises";

const leases = new Map([["ada", 5]]);
async function sweep(now) {
  for (const holder of [...leases.keys()]) {
    if (leases.get(holder) > now) continue; // race
    await tick();
    leases.delete(holder); // race
  }
}
setImmediate(() => leases.set("ada", 60)); // race
await sweep(10);
console.log(leases);
