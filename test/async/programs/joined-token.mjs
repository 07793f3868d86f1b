// expect: clean
// Callers share one grant, and each stores the parts of the same answer.
import { setImmediate as tick } from "node:timers/promises";

const auth = { token: null, until: 0, granting: null };
async function token(now) {
  if (auth.token && auth.until > now) return auth.token;
  auth.granting ??= tick({ token: "t1", life: 60 }).finally(() => (auth.granting = null));
  const grant = await auth.granting;
  auth.token = grant.token;
  auth.until = now + grant.life;
  return auth.token;
}
console.log(await Promise.all([token(1), token(2)]));
