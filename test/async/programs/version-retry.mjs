// expect: clean
// An update starts again when the row's version has moved during its await.
import { setImmediate as tick } from "node:timers/promises";

const row = { version: 0, total: 0 };
async function add(amount) {
  for (;;) {
    const { version, total } = row;
    const sum = await tick(total + amount);
    if (row.version !== version) continue;
    row.total = sum;
    row.version = version + 1;
    return;
  }
}
await Promise.all([1, 2, 3].map(add));
console.log(row);
