// expect: race
// The count is taken out of a map with a default, tested, and raised only after the await.
import { setImmediate as tick } from "node:timers/promises";

const active = new Map();
const change = (user, by) => active.set(user, (active.get(user) ?? 0) + by); // race
async function download(user) {
  const count = active.get(user) ?? 0;
  if (count >= 1) return "limited"; // race
  await tick();
  change(user, 1);
  await tick();
  change(user, -1);
  return "sent";
}
console.log(await Promise.all([download("ada"), download("ada")]));
