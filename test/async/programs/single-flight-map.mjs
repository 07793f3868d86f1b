// expect: clean
// Callers join the request in flight, and only the caller that started it removes it.
import { setImmediate as tick } from "node:timers/promises";

const flights = new Map();
let requests = 0;
async function load(key) {
  if (flights.has(key)) return flights.get(key);
  const flight = tick(`${key}${++requests}`);
  flights.set(key, flight);
  try {
    return await flight;
  } finally {
    flights.delete(key);
  }
}
console.log(await Promise.all(["a", "a", "b"].map(load)), await load("a"));
