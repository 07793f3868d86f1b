// expect: race
// Two requests are refused with the same token, and each spends a refresh on it.
import { setImmediate as tick } from "node:timers/promises";

let issued = 0;
const auth = { token: "t0", refreshing: null };
const send = (token) => tick(token === "t0" ? 401 : 200);
const grant = (old) => tick(`${old}-${++issued}`);
async function request() {
  const used = auth.token;
  if ((await send(used)) !== 401) return "ok";
  auth.token = await grant(auth.token); // race
  return send(auth.token);
}
console.log(await Promise.all([request(), request()]), issued);
