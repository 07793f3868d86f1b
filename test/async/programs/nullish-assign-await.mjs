// expect: race
// A nullish assignment tests before its await and writes after it, so two clients are made.
import { setImmediate as tick } from "node:timers/promises";

let made = 0;
class Database {
  static #client;
  static async client() {
    return (Database.#client ??= await tick({ id: ++made })); // race
  }
}
console.log(await Promise.all([Database.client(), Database.client()]));
