// expect: race
// Two borrowers find the same idle link with a callback, and mark it busy only after its health check.
import { setImmediate as tick } from "node:timers/promises";

const links = [{ id: 1, busy: false }, { id: 2, busy: false }];
async function borrow() {
  const link = links.find((candidate) => !candidate.busy); // race
  if (!link) return "none";
  await tick();
  link.busy = true; // race
  await tick();
  link.busy = false;
  return link.id;
}
console.log(await Promise.all([borrow(), borrow()]));
