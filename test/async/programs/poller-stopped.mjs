// expect: clean
// A poller that is stopped during its request finishes that request and lowers the flag that is already down.
import { setImmediate as tick } from "node:timers/promises";

const poller = { running: true, polls: 0 };
async function poll() {
  try {
    while (poller.running) {
      await tick();
      poller.polls++;
    }
  } finally {
    poller.running = false;
  }
}
setImmediate(() => (poller.running = false));
await poll();
console.log(poller);
