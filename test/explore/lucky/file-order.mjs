// One thread. A file is always read before a 100 ms timer fires.
import assert from "node:assert";
import { readFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";

let text;
readFile(new URL(import.meta.url), "utf8").then((read) => (text = read));
await sleep(100);
assert.ok(text);
