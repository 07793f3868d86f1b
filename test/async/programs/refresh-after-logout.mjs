// expect: race
// The user logs out while the session is renewed, and the renewal logs them back in.
import { setImmediate as tick } from "node:timers/promises";

let session = { user: "ada", serial: 1 };
async function renew() {
  const old = session; // race
  const serial = await tick(old.serial + 1);
  session = { ...old, serial }; // race
}
setImmediate(() => {
  session = null; // race
});
await renew();
console.log(session);
