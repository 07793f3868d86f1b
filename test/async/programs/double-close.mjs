// expect: race
// Two closes both find the file open, and the second closes a handle that the first has already dropped.
import { setImmediate as tick } from "node:timers/promises";

class Log {
  #file = { close: () => "closed" };
  async close() {
    if (!this.#file) return "already closed"; // race
    await tick();
    const outcome = this.#file.close(); // race
    this.#file = null; // race
    return outcome;
  }
}
const log = new Log();
console.log(await Promise.all([log.close(), log.close().catch((error) => error.name)]));
