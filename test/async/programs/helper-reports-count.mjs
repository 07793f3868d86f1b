// expect: race
// A helper puts the count into the report, and the count is zeroed after sending.
import { setTimeout as sleep } from "node:timers/promises";

const meter = { hits: 2, body: null };
function prepare() { meter.body = { count: meter.hits }; }
async function report() {
  prepare();
  await sleep(10, meter.body);
  meter.hits = 0; // race
}
setImmediate(() => { meter.hits++; }); // race
await report();
console.log(meter.hits);
