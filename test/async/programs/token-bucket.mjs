// expect: race
// Two calls see the last token, wait for an audit record, and both take it.
import { setImmediate as tick } from "node:timers/promises";

function limiter(tokens) {
  return async () => {
    if (tokens < 1) return "limited"; // race
    await tick();
    tokens -= 1; // race
    return "allowed";
  };
}
const call = limiter(1);
console.log(await Promise.all([call(), call()]));
