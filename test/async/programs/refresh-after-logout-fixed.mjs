// expect: clean
// A renewal is dropped unless the session that it began with is still the current one.
import { setImmediate as tick } from "node:timers/promises";

let session = { user: "ada", serial: 1 };
async function renew() {
  const old = session;
  const serial = await tick(old.serial + 1);
  if (session !== old) return;
  session = { ...old, serial };
}
setImmediate(() => {
  session = null;
});
await renew();
console.log(session);
