// expect: clean
// The version is checked in the same step as the store.
import { setImmediate as tick } from "node:timers/promises";

const documents = new Map([["a", { version: 1, text: "" }]]);
function assertCurrent(id, version) {
  if (documents.get(id).version !== version) throw new Error("conflict");
}
async function save(id, version, text) {
  assertCurrent(id, version);
  const clean = await tick(text.trim());
  assertCurrent(id, version);
  documents.set(id, { version: version + 1, text: clean });
}
console.log((await Promise.allSettled([save("a", 1, "x"), save("a", 1, "y")])).map(({ status }) => status));
