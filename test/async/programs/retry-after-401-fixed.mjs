// expect: clean
// A refused request refreshes only the token that it was refused with, and others join that refresh.
import { setImmediate as tick } from "node:timers/promises";

let issued = 0;
const auth = { token: "t0", refreshing: null };
const send = (token) => tick(token === "t0" ? 401 : 200);
const grant = (old) => tick(`${old}-${++issued}`);
async function request() {
  const used = auth.token;
  if ((await send(used)) !== 401) return "ok";
  if (auth.token === used) {
    auth.refreshing ??= grant(used).then((token) => {
      auth.token = token;
      auth.refreshing = null;
    });
    await auth.refreshing;
  }
  return send(auth.token);
}
console.log(await Promise.all([request(), request()]), issued);
