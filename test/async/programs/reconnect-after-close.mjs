// expect: race
// The client is closed during its backoff, and the reconnect opens it again.
import { setTimeout as sleep } from "node:timers/promises";

class Client {
  #status = "dropped";
  async reconnect() {
    if (this.#status === "closed") return this.#status; // race
    await sleep(5);
    this.#status = "open"; // race
    return "open";
  }
  close() {
    this.#status = "closed"; // race
  }
}
const client = new Client();
setTimeout(() => client.close(), 1);
console.log(await client.reconnect());
