// expect: clean
// The count is raised before the await and lowered after it.
import { setImmediate as tick } from "node:timers/promises";

const active = new Map();
const change = (user, by) => active.set(user, (active.get(user) ?? 0) + by);
async function download(user) {
  const count = active.get(user) ?? 0;
  if (count >= 1) return "limited";
  change(user, 1);
  await tick();
  change(user, -1);
  return "sent";
}
console.log(await Promise.all([download("ada"), download("ada")]));
