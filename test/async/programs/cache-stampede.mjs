// expect: race
// Every caller misses the cache before the first one fills it, so the page is rendered three times.
import { setImmediate as tick } from "node:timers/promises";

let renders = 0;
const render = (path) => tick({ path, serial: ++renders });
const cache = new Map();
async function page(path) {
  if (!cache.has(path)) { // race
    cache.set(path, await render(path)); // race
  }
  return cache.get(path);
}
console.log(await Promise.all(["/", "/", "/"].map(page)), renders);
