// expect: clean
// Each caller counts in one step.
import { setImmediate as tick } from "node:timers/promises";

const client = { connecting: null, uses: 0 };
async function use() {
  const before = client.uses;
  client.connecting ??= tick();
  await client.connecting;
  client.uses = client.uses + 1;
  return before;
}
console.log(await Promise.all([use(), use()]), client.uses);
