// expect: race
// A request that was invalidated removes, as it ends, the newer request that took its place.
import { setImmediate as tick } from "node:timers/promises";

const flights = new Map();
async function load(key, delay) {
  let flight = flights.get(key); // race
  if (flight) return flight;
  flight = (async () => {
    for (let i = 0; i < delay; i++) await tick();
    return delay;
  })();
  flights.set(key, flight); // race
  try {
    return await flight;
  } finally {
    flights.delete(key); // race
  }
}
const first = load("a", 1);
flights.delete("a");
console.log(await Promise.all([first, load("a", 3)]));
