// expect: race
// A full buffer is flushed and its count set to zero, which forgets the bytes that came meanwhile.
import { setImmediate as tick } from "node:timers/promises";

const buffer = { bytes: 0 };
async function write(size) {
  buffer.bytes += size;
  if (buffer.bytes < 10) return; // race
  await tick();
  buffer.bytes = 0; // race
}
setImmediate(() => (buffer.bytes += 3));
await write(12);
console.log(buffer);
