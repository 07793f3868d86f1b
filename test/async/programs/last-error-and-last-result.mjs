// expect: clean
// Calls report the last result through a helper and then store their own, and the last one wins.
import { setImmediate as tick } from "node:timers/promises";

const monitor = {
  last: { ok: true },
  summary() {
    return this.last.ok ? "up" : "down";
  },
  note(result) {
    this.last = result;
  },
};
async function probe(ok) {
  console.log("was", monitor.summary());
  monitor.note(await tick({ ok }));
}
await Promise.all([probe(false), probe(true)]);
console.log(monitor.last);
