// expect: clean
// A generator claims its page before it fetches it.
import { setImmediate as tick } from "node:timers/promises";

const feed = { cursor: 0 };
async function* pages() {
  while (feed.cursor < 2) {
    const page = await tick(feed.cursor++);
    yield page;
  }
}
async function collect() {
  const seen = [];
  for await (const page of pages()) seen.push(page);
  return seen;
}
console.log(await Promise.all([collect(), collect()]));
