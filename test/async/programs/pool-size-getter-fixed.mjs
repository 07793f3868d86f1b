// expect: clean
// Connections that are still opening count towards the limit.
import { setImmediate as tick } from "node:timers/promises";

class Pool {
  #links = new Set();
  #opening = 0;
  get full() {
    return this.#links.size + this.#opening >= 2;
  }
  async grow() {
    if (this.full) return "full";
    this.#opening++;
    const link = await tick({});
    this.#opening--;
    this.#links.add(link);
    return "opened";
  }
}
const pool = new Pool();
console.log(await Promise.all([pool.grow(), pool.grow(), pool.grow()]));
