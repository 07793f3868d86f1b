// expect: clean
// The seat is filled before payment.
import { setImmediate as tick } from "node:timers/promises";

const seats = ["eve", null, null];
async function book(guest) {
  for (let i = 0; i < seats.length; i++) {
    if (seats[i] !== null) continue;
    seats[i] = guest;
    await tick();
    return i;
  }
}
console.log(await Promise.all([book("ada"), book("bob")]), seats);
