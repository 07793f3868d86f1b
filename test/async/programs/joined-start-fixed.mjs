// expect: clean
// Callers share one start, and each then raises the same flag.
import { setImmediate as tick } from "node:timers/promises";

let starts = 0;
const start = () => tick(++starts);
const service = { ready: false, starting: null };
async function ensure() {
  if (service.ready) return;
  service.starting ??= start();
  await service.starting;
  service.ready = true;
}
await Promise.all([ensure(), ensure(), ensure()]);
console.log(starts);
