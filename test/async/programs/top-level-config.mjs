// expect: race
// A watcher changes the configuration during a top-level await, and the module overwrites it from an older copy.
import { setImmediate as tick } from "node:timers/promises";

let config = { port: 80 };
setImmediate(() => {
  config = { ...config, port: 8080 }; // race
});
config = { ...config, secret: await tick("s") }; // race
console.log(config);
