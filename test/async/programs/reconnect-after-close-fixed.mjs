// expect: clean
// The reconnect gives up if the client was closed during its backoff.
import { setTimeout as sleep } from "node:timers/promises";

class Client {
  #status = "dropped";
  async reconnect() {
    if (this.#status === "closed") return this.#status;
    await sleep(5);
    if (this.#status === "closed") return this.#status;
    this.#status = "open";
    return "open";
  }
  close() {
    this.#status = "closed";
  }
}
const client = new Client();
setTimeout(() => client.close(), 1);
console.log(await client.reconnect());
