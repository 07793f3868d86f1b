// One thread. Two short timers in a row always end before a long one.
import assert from "node:assert";
import { setTimeout as sleep } from "node:timers/promises";

let isReady = false;
sleep(5).then(() => sleep(5)).then(() => (isReady = true));
await sleep(100);
assert.ok(isReady);
