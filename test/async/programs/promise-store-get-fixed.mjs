// expect: clean
// The store adds in one step.
import { setImmediate as tick } from "node:timers/promises";

const rows = new Map([["k", 0]]);
function get(key) { return new Promise((resolve) => { const value = rows.get(key); setImmediate(() => resolve(value)); }); }
function set(key, value) { rows.set(key, value); return tick(); }
async function add(n) { await get("k"); await set("k", rows.get("k") + n); }
await Promise.all([add(1), add(2)]);
console.log(rows);
