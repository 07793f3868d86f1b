// expect: clean
// The reported count is subtracted.
import { setTimeout as sleep } from "node:timers/promises";

const meter = { hits: 2, body: null };
function prepare() { meter.body = { count: meter.hits }; }
async function report() {
  prepare();
  await sleep(10, meter.body);
  meter.hits -= meter.body.count;
}
setImmediate(() => { meter.hits++; });
await report();
console.log(meter.hits);
