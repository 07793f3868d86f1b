// expect: race
// Two async generators share a cursor and advance it after their fetch, so both yield the same pages.
import { setImmediate as tick } from "node:timers/promises";

const feed = { cursor: 0 };
async function* pages() {
  while (feed.cursor < 2) {
    const page = await tick(feed.cursor); // race
    feed.cursor = page + 1; // race
    yield page;
  }
}
async function collect() {
  const seen = [];
  for await (const page of pages()) seen.push(page);
  return seen;
}
console.log(await Promise.all([collect(), collect()]));
