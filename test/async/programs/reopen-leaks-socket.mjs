// expect: race
// Two reopens close the old socket in a helper and each open a new one, so one stays open for ever.
import { setImmediate as tick } from "node:timers/promises";

let open = 1;
const dial = () => tick().then(() => (open++, { close: () => tick().then(() => open--) }));
class Client {
  socket = { close: async () => (open = 0) };
  turn = Promise.resolve();
  async hangUp() {
    await this.socket.close(); // race
  }
  async redial() {
    await this.hangUp();
    this.socket = await dial(); // race
  }
  reopen() {
    return this.redial();
  }
}
const client = new Client();
await Promise.all([client.reopen(), client.reopen()]);
console.log(open);
