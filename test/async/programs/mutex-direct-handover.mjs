// expect: clean
// A mutex passes straight to the next waiter and stays locked in between.
import { setImmediate as tick } from "node:timers/promises";

class Mutex {
  #locked = false;
  #waiters = [];
  async lock() {
    if (this.#locked) await new Promise((resolve) => this.#waiters.push(resolve));
    this.#locked = true;
  }
  unlock() {
    if (this.#waiters.length > 0) this.#waiters.shift()();
    else this.#locked = false;
  }
}
const mutex = new Mutex();
let count = 0;
async function add() {
  await mutex.lock();
  try {
    count += await tick(1);
  } finally {
    mutex.unlock();
  }
}
await Promise.all([add(), add(), add()]);
console.log(count);
