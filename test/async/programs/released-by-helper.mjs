// expect: race
// Both calls release the old lease before the await, and the first new one is never released.
import { setImmediate as tick } from "node:timers/promises";

let held = 0;
const take = () => { held++; let isOver = false; return { release() { if (!isOver) held--; isOver = true; } }; };
const worker = { lease: take() };
function giveUp() { worker.lease.release(); }
async function renew() {
  giveUp();
  await tick();
  worker.lease = take(); // race
}
await Promise.all([renew(), renew()]);
console.log(held);
