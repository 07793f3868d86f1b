// expect: clean
// One statement runs each command, and what an earlier turn read is nothing to a later one that stores.
import { setImmediate as tick } from "node:timers/promises";

const session = { mode: "idle" };
const commands = {
  async show() {
    return tick(session.mode);
  },
  async reset() {
    session.mode = await tick("fresh");
  },
};
async function serve(names) {
  for (const name of names) console.log(await commands[name]());
}
setImmediate(() => (session.mode = "busy"));
await serve(["show", "reset"]);
console.log(session);
