// expect: race
// One helper copies the state, and another assigns the copy back over a newer change.
import { setTimeout as sleep } from "node:timers/promises";

class Form {
  state = { name: "a", size: 1 };
  begin() { this.backup = { ...this.state }; }
  rollback() { Object.assign(this.state, this.backup); } // race
  async rename(name) { this.begin(); this.state.name = name; await sleep(10); this.rollback(); }
}
const form = new Form();
setImmediate(() => { form.state.size = 2; }); // race
await form.rename("b");
console.log(form.state);
