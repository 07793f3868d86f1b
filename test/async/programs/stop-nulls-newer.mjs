// expect: race
// A stop clears the field after a restart put a new server there.
import { setImmediate as tick, setTimeout as sleep } from "node:timers/promises";

class Host {
  #server = { close: () => sleep(10) };
  async stop() {
    await this.#server.close();
    this.#server = null; // race
  }
  start() { this.#server = { close: () => tick() }; } // race
  get running() { return this.#server !== null; }
}
const host = new Host();
setImmediate(() => host.start());
await host.stop();
console.log(host.running);
