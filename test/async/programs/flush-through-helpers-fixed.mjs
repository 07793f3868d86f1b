// expect: clean
// The caller removes only as many rows as the helper sent.
import { setImmediate as tick } from "node:timers/promises";

const sent = [];
const batch = {
  rows: ["a"],
  async send() {
    sent.push(await tick(this.rows.join()));
  },
  async flush() {
    const count = this.rows.length;
    await this.send();
    this.rows = this.rows.slice(count);
  },
};
setImmediate(() => batch.rows.push("b"));
await batch.flush();
console.log(sent, batch.rows);
