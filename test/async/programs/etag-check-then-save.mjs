// expect: race
// Two saves pass the version check and then wait, so the second replaces a version that it never saw.
import { setImmediate as tick } from "node:timers/promises";

const documents = new Map([["a", { version: 1, text: "" }]]);
function assertCurrent(id, version) {
  if (documents.get(id).version !== version) throw new Error("conflict"); // race
}
async function save(id, version, text) {
  assertCurrent(id, version);
  const clean = await tick(text.trim());
  documents.set(id, { version: version + 1, text: clean }); // race
}
console.log((await Promise.allSettled([save("a", 1, "x"), save("a", 1, "y")])).map(({ status }) => status));
