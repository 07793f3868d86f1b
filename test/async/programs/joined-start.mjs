// expect: race
// Every caller starts the service for itself before the flag is up.
import { setImmediate as tick } from "node:timers/promises";

let starts = 0;
const start = () => tick(++starts);
const service = { ready: false, starting: null };
async function ensure() {
  if (service.ready) return; // race
  service.starting = start();
  await service.starting;
  service.ready = true; // race
}
await Promise.all([ensure(), ensure(), ensure()]);
console.log(starts);
