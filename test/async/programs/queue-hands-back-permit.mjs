// expect: clean
// A limiter with a queue of callbacks starts the next job as each one ends.
import { setImmediate as tick } from "node:timers/promises";

class Limiter {
  #running = 0;
  #queue = [];
  async run(job) {
    if (this.#running >= 2) await new Promise((resolve) => this.#queue.push(resolve));
    this.#running++;
    try {
      return await job();
    } finally {
      this.#running--;
      this.#queue.shift()?.();
    }
  }
}
const limiter = new Limiter();
console.log(await Promise.all([1, 2, 3, 4, 5].map((n) => limiter.run(() => tick(n)))));
