// expect: clean
// The first close takes the handle before it flushes.
import { setImmediate as tick } from "node:timers/promises";

class Log {
  #file = { close: () => "closed" };
  async close() {
    if (!this.#file) return "already closed";
    const file = this.#file;
    this.#file = null;
    await tick();
    return file.close();
  }
}
const log = new Log();
console.log(await Promise.all([log.close(), log.close().catch((error) => error.name)]));
