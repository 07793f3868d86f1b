// expect: race
// Two restarts stop the heartbeat, wait, and each start one, so the first can never be stopped.
import { setImmediate as tick } from "node:timers/promises";

class Link {
  #beat;
  stop() {
    clearInterval(this.#beat); // race
  }
  start() {
    this.#beat = setInterval(() => {}, 1000).unref(); // race
  }
  async restart() {
    this.stop();
    await tick();
    this.start();
  }
}
const link = new Link();
await Promise.all([link.restart(), link.restart()]);
link.stop();
