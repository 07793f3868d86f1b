// expect: race
// Two bookings scan to the same free seat and fill it after payment.
import { setImmediate as tick } from "node:timers/promises";

const seats = ["eve", null, null];
async function book(guest) {
  for (let i = 0; i < seats.length; i++) {
    if (seats[i] !== null) continue; // race
    await tick();
    seats[i] = guest; // race
    return i;
  }
}
console.log(await Promise.all([book("ada"), book("bob")]), seats);
