// expect: clean
// The rollback puts back its own key alone.
import { setTimeout as sleep } from "node:timers/promises";

class Form {
  state = { name: "a", size: 1 };
  begin() { this.backup = { ...this.state }; }
  rollback() { this.state.name = this.backup.name; }
  async rename(name) { this.begin(); this.state.name = name; await sleep(10); this.rollback(); }
}
const form = new Form();
setImmediate(() => { form.state.size = 2; });
await form.rename("b");
console.log(form.state);
