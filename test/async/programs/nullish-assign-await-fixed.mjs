// expect: clean
// The nullish assignment stores the promise.
import { setImmediate as tick } from "node:timers/promises";

let made = 0;
class Database {
  static #client;
  static async client() {
    return await (Database.#client ??= tick({ id: ++made }));
  }
}
console.log(await Promise.all([Database.client(), Database.client()]));
