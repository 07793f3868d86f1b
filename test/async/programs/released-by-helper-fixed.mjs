// expect: clean
// The lease is released next to where it is replaced.
import { setImmediate as tick } from "node:timers/promises";

let held = 0;
const take = () => { held++; let isOver = false; return { release() { if (!isOver) held--; isOver = true; } }; };
const worker = { lease: take() };
function giveUp() { worker.lease.release(); }
async function renew() {
  await tick();
  giveUp();
  worker.lease = take();
}
await Promise.all([renew(), renew()]);
console.log(held);
