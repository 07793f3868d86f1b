// expect: clean
// A search clears the controller only if that is still its own.
import { setImmediate as tick } from "node:timers/promises";

const box = { controller: null };
async function search(query) {
  box.controller?.abort();
  const controller = new AbortController();
  box.controller = controller;
  try {
    return await tick(query, { signal: controller.signal });
  } catch {
    return "aborted";
  } finally {
    if (box.controller === controller) box.controller = null;
  }
}
console.log(await Promise.all([search("a"), search("ab")]));
