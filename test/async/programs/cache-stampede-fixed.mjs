// expect: clean
// The cache holds the promise, so later callers join the first rendering.
import { setImmediate as tick } from "node:timers/promises";

let renders = 0;
const render = (path) => tick({ path, serial: ++renders });
const cache = new Map();
async function page(path) {
  if (!cache.has(path)) {
    cache.set(path, render(path));
  }
  return cache.get(path);
}
console.log(await Promise.all(["/", "/", "/"].map(page)), renders);
