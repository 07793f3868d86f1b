// expect: clean
// The secret is awaited before the configuration is copied.
import { setImmediate as tick } from "node:timers/promises";

let config = { port: 80 };
setImmediate(() => {
  config = { ...config, port: 8080 };
});
const secret = await tick("s");
config = { ...config, secret };
console.log(config);
