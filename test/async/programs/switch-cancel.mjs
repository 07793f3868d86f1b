// expect: race
// An order is cancelled while it is charged, and the switch arm goes on to mark it paid.
import { setImmediate as tick } from "node:timers/promises";

const order = { state: "placed" };
async function advance() {
  switch (order.state) { // race
    case "placed":
      await tick();
      order.state = "paid"; // race
      break;
    case "paid":
      order.state = "shipped";
  }
}
const controller = new AbortController();
controller.signal.addEventListener("abort", () => {
  order.state = "cancelled"; // race
});
setImmediate(() => controller.abort());
await advance();
console.log(order.state);
