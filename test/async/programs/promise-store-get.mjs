// expect: race
// A store resolves a new promise with the value, and the task stores a sum made from it.
import { setImmediate as tick } from "node:timers/promises";

const rows = new Map([["k", 0]]);
function get(key) { return new Promise((resolve) => { const value = rows.get(key); setImmediate(() => resolve(value)); }); }
function set(key, value) { rows.set(key, value); return tick(); } // race
async function add(n) { await set("k", (await get("k")) + n); }
await Promise.all([add(1), add(2)]);
console.log(rows);
