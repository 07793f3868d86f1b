// expect: race
// A subscriber leaves while its message is encoded, and the delivery calls a handler that is gone.
import { setImmediate as tick } from "node:timers/promises";

const handlers = new Map([["news", console.log]]);
async function deliver(topic, message) {
  if (!handlers.has(topic)) return; // race
  const encoded = await tick(JSON.stringify(message));
  handlers.get(topic)(encoded); // race
}
tick().then(() => handlers.delete("news")); // race
await deliver("news", "hello").catch((error) => console.log(error.name));
