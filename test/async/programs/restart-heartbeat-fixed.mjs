// expect: clean
// Starting the heartbeat stops whichever one is running.
import { setImmediate as tick } from "node:timers/promises";

class Link {
  #beat;
  stop() {
    clearInterval(this.#beat);
  }
  start() {
    this.stop();
    this.#beat = setInterval(() => {}, 1000).unref();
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
