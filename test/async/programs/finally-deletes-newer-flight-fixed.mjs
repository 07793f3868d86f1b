// expect: clean
// A request removes the entry only if that is still its own.
import { setImmediate as tick } from "node:timers/promises";

const flights = new Map();
async function load(key, delay) {
  let flight = flights.get(key);
  if (flight) return flight;
  flight = (async () => {
    for (let i = 0; i < delay; i++) await tick();
    return delay;
  })();
  flights.set(key, flight);
  try {
    return await flight;
  } finally {
    if (flights.get(key) === flight) flights.delete(key);
  }
}
const first = load("a", 1);
flights.delete("a");
console.log(await Promise.all([first, load("a", 3)]));
