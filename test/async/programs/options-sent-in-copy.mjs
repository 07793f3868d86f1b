// expect: clean
// The options go off in a copy, and the newest answer is meant to win.
import { setTimeout as sleep } from "node:timers/promises";

const options = { host: "a", latency: 0 };
async function ping(delay) { const answer = await sleep(delay, { ...options, took: delay }); options.latency = answer.took; }
await Promise.all([ping(5), ping(1)]);
console.log(options);
