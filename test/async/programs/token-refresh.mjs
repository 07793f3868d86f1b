// expect: race
// Two requests find the token expired and both spend the single-use refresh token, so the second signs the user out.
import { setImmediate as tick } from "node:timers/promises";

let spent = false;
async function grant() {
  const reused = spent;
  spent = true;
  return tick(reused ? null : { expired: false });
}
class Auth {
  #token = { expired: true };
  async token() {
    if (this.#token.expired) { // race
      this.#token = await grant(); // race
    }
    return this.#token;
  }
}
const auth = new Auth();
console.log(await Promise.all([auth.token(), auth.token()]));
