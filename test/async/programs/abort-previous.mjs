// expect: clean
// Each load aborts the one before it, and an aborted load writes nothing.
import { setImmediate as tick } from "node:timers/promises";

const page = { controller: null, content: "" };
async function load(path) {
  page.controller?.abort();
  const controller = (page.controller = new AbortController());
  try {
    page.content = await tick(path, { signal: controller.signal });
    page.controller = null;
  } catch (error) {
    if (error.name !== "AbortError") throw error;
  }
}
await Promise.all([load("/a"), load("/b")]);
console.log(page);
