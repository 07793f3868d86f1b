// expect: race
// The pool tests its size through a getter, connects, and only then adds the connection, so it outgrows its limit.
import { setImmediate as tick } from "node:timers/promises";

class Pool {
  #links = new Set();
  get full() {
    return this.#links.size >= 2;
  }
  async grow() {
    if (this.full) return "full"; // race
    const link = await tick({});
    this.#links.add(link); // race
    return "opened";
  }
}
const pool = new Pool();
console.log(await Promise.all([pool.grow(), pool.grow(), pool.grow()]));
