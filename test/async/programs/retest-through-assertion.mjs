// expect: clean
// A helper that throws tests the connection before the await and again after it.
import { setImmediate as tick } from "node:timers/promises";

class Connection {
  #socket = { sent: [] };
  #assertOpen() {
    if (this.#socket === null) throw new Error("closed");
  }
  async send(text) {
    this.#assertOpen();
    await tick();
    this.#assertOpen();
    this.#socket.sent.push(text);
  }
  close() {
    this.#socket = null;
  }
}
const connection = new Connection();
setImmediate(() => connection.close());
await connection.send("hi").catch((error) => console.log(error.message));
