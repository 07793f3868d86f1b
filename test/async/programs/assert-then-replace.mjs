// expect: clean
// A helper asserts that there is a configuration, and each reload then installs its own.
import { setImmediate as tick } from "node:timers/promises";

const app = { config: { port: 80 } };
function assertConfigured() {
  if (!app.config) throw new Error("not configured");
}
async function reload(port) {
  assertConfigured();
  app.config = await tick({ port });
}
await Promise.all([reload(81), reload(82)]);
console.log(app.config);
