// expect: race
// The count travels to its store in a member of the request, so two requests store the same sum.
import { setImmediate as tick } from "node:timers/promises";

const site = { hits: 0 };
async function handle(request) {
  request.before = site.hits; // race
  await tick();
  site.hits = request.before + 1; // race
  return request.before;
}
console.log(await Promise.all([handle({}), handle({})]), site);
