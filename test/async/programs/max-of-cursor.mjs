// expect: clean
// A task compares with the cursor before its await, and after it moves the cursor only forwards.
import { setImmediate as tick } from "node:timers/promises";

const feed = { cursor: 0 };
async function handle(offset, delay) {
  if (offset <= feed.cursor) return;
  for (let i = 0; i < delay; i++) await tick();
  feed.cursor = Math.max(feed.cursor, offset);
}
await Promise.all([handle(1, 3), handle(2, 1)]);
console.log(feed);
