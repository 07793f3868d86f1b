// expect: race
// Two edits assign a list of tags that they made before they waited, so one tag is lost.
import { setImmediate as tick } from "node:timers/promises";

const profile = { tags: [], editor: "" };
async function tag(name) {
  const before = profile.tags; // race
  const editor = await tick(`after ${before.length}`);
  Object.assign(profile, { editor, tags: [...before, name] }); // race
}
await Promise.all([tag("a"), tag("b")]);
console.log(profile);
