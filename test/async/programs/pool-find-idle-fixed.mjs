// expect: clean
// The link is marked busy before its health check, and freed by its borrower.
import { setImmediate as tick } from "node:timers/promises";

const links = [{ id: 1, busy: false }, { id: 2, busy: false }];
async function borrow() {
  const link = links.find((candidate) => !candidate.busy);
  if (!link) return "none";
  link.busy = true;
  await tick();
  await tick();
  link.busy = false;
  return link.id;
}
console.log(await Promise.all([borrow(), borrow()]));
