// expect: clean
// The request keeps the count only to show it, and the store counts from the present value.
import { setImmediate as tick } from "node:timers/promises";

const site = { hits: 0 };
async function handle(request) {
  request.before = site.hits;
  await tick();
  site.hits = site.hits + 1;
  return request.before;
}
console.log(await Promise.all([handle({}), handle({})]), site);
