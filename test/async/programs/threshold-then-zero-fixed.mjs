// expect: clean
// The count is set to zero before the flush.
import { setImmediate as tick } from "node:timers/promises";

const buffer = { bytes: 0 };
async function write(size) {
  buffer.bytes += size;
  if (buffer.bytes < 10) return;
  buffer.bytes = 0;
  await tick();
}
setImmediate(() => (buffer.bytes += 3));
await write(12);
console.log(buffer);
