// expect: clean
// The delivery looks the handler up again with an optional call.
import { setImmediate as tick } from "node:timers/promises";

const handlers = new Map([["news", console.log]]);
async function deliver(topic, message) {
  if (!handlers.has(topic)) return;
  const encoded = await tick(JSON.stringify(message));
  handlers.get(topic)?.(encoded);
}
tick().then(() => handlers.delete("news"));
await deliver("news", "hello").catch((error) => console.log(error.name));
