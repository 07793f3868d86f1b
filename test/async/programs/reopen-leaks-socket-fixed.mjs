// expect: clean
// Reopens take turns on a chain of promises.
import { setImmediate as tick } from "node:timers/promises";

let open = 1;
const dial = () => tick().then(() => (open++, { close: () => tick().then(() => open--) }));
class Client {
  socket = { close: async () => (open = 0) };
  turn = Promise.resolve();
  async hangUp() {
    await this.socket.close();
  }
  async redial() {
    await this.hangUp();
    this.socket = await dial();
  }
  reopen() {
    return (this.turn = this.turn.then(() => this.redial()));
  }
}
const client = new Client();
await Promise.all([client.reopen(), client.reopen()]);
console.log(open);
