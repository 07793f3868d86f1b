// expect: clean
// The token is taken before the audit record is written.
import { setImmediate as tick } from "node:timers/promises";

function limiter(tokens) {
  return async () => {
    if (tokens < 1) return "limited";
    tokens -= 1;
    await tick();
    return "allowed";
  };
}
const call = limiter(1);
console.log(await Promise.all([call(), call()]));
