// expect: clean
// The list is made in the step that assigns it.
import { setImmediate as tick } from "node:timers/promises";

const profile = { tags: [], editor: "" };
async function tag(name) {
  const before = profile.tags;
  const editor = await tick(`after ${before.length}`);
  Object.assign(profile, { editor, tags: [...profile.tags, name] });
}
await Promise.all([tag("a"), tag("b")]);
console.log(profile);
