// expect: clean
// The stop clears the field before it waits.
import { setImmediate as tick, setTimeout as sleep } from "node:timers/promises";

class Host {
  #server = { close: () => sleep(10) };
  async stop() {
    const server = this.#server;
    this.#server = null;
    await server.close();
  }
  start() { this.#server = { close: () => tick() }; }
  get running() { return this.#server !== null; }
}
const host = new Host();
setImmediate(() => host.start());
await host.stop();
console.log(host.running);
