// expect: race
// An aborted search clears the controller of the search that replaced it, which can then not be aborted.
import { setImmediate as tick } from "node:timers/promises";

const box = { controller: null };
async function search(query) {
  box.controller?.abort(); // race
  const controller = new AbortController();
  box.controller = controller; // race
  try {
    return await tick(query, { signal: controller.signal });
  } catch {
    return "aborted";
  } finally {
    box.controller = null; // race
  }
}
console.log(await Promise.all([search("a"), search("ab")]));
