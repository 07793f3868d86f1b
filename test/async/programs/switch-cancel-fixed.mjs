// expect: clean
// The switch arm tests the state again after the charge.
import { setImmediate as tick } from "node:timers/promises";

const order = { state: "placed" };
async function advance() {
  switch (order.state) {
    case "placed":
      await tick();
      if (order.state === "placed") order.state = "paid";
      break;
    case "paid":
      order.state = "shipped";
  }
}
const controller = new AbortController();
controller.signal.addEventListener("abort", () => {
  order.state = "cancelled";
});
setImmediate(() => controller.abort());
await advance();
console.log(order.state);
