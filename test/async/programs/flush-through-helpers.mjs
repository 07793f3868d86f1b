// expect: race
// A helper sends the batch, a row is added meanwhile, and the caller then empties the batch.
import { setImmediate as tick } from "node:timers/promises";

const sent = [];
const batch = {
  rows: ["a"],
  async send() {
    sent.push(await tick(this.rows.join())); // race
  },
  async flush() {
    await this.send();
    this.rows = []; // race
  },
};
setImmediate(() => batch.rows.push("b")); // race
await batch.flush();
console.log(sent, batch.rows);
