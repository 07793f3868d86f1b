// expect: clean
// A stop waits for a start that was already under way, so the start's write comes before its own.
import { setImmediate as tick } from "node:timers/promises";

const service = { state: "starting" };
const starting = tick().then(() => {
  service.state = "running";
});
async function stop() {
  if (service.state === "starting") await starting;
  service.state = "stopped";
}
await stop();
console.log(service);
