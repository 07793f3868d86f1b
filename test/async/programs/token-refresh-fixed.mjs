// expect: clean
// Requests that find the token expired share one refresh.
import { setImmediate as tick } from "node:timers/promises";

let spent = false;
async function grant() {
  const reused = spent;
  spent = true;
  return tick(reused ? null : { expired: false });
}
class Auth {
  #token = { expired: true };
  #refreshing = null;
  async token() {
    if (this.#token.expired) {
      this.#refreshing ??= grant().then((token) => {
        this.#token = token;
        this.#refreshing = null;
      });
      await this.#refreshing;
    }
    return this.#token;
  }
}
const auth = new Auth();
console.log(await Promise.all([auth.token(), auth.token()]));
