// expect: clean
// A helper logs the count of failures, and a success starts it again whatever came meanwhile.
import { setTimeout as sleep } from "node:timers/promises";

const link = { failures: 1 }, log = [];
function announce() { log.push(`attempt after ${link.failures} failures`); }
async function attempt(delay, works) { announce(); await sleep(delay); if (works) link.failures = 0; else link.failures++; }
await Promise.all([attempt(8, true), attempt(1, false)]);
console.log(link, log);
