// expect: clean
// A waiter's callback takes the permit that its releaser has just given back.
import { setImmediate as tick } from "node:timers/promises";

let free = 1; const waiters = [], order = [];
async function acquire() { if (free > 0) free--; else await new Promise((resolve) => waiters.push(() => { free--; resolve(); })); }
function release() { free++; const next = waiters.shift(); if (next) queueMicrotask(next); }
await Promise.all([1, 2, 3].map(async (n) => { await acquire(); order.push(await tick(n)); release(); }));
console.log(order, free);
