// expect: race
// Callers share one connection, but each then stores a count that it read before.
import { setImmediate as tick } from "node:timers/promises";

const client = { connecting: null, uses: 0 };
async function use() {
  const before = client.uses; // race
  client.connecting ??= tick();
  await client.connecting;
  client.uses = before + 1; // race
  return before;
}
console.log(await Promise.all([use(), use()]), client.uses);
