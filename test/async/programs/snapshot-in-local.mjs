// expect: clean
// A request keeps to the configuration that it began with while a reload installs another.
import { setImmediate as tick } from "node:timers/promises";

let config = { greeting: "hello" };
async function respond(name) {
  const current = config;
  if (!current) return "unconfigured";
  await tick();
  return `${current.greeting} ${name}`;
}
setImmediate(() => (config = { greeting: "hi" }));
console.log(await respond("ada"), await respond("bob"));
