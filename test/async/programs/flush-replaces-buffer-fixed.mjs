// expect: clean
// The flush swaps the buffer before it sends the batch.
import { setImmediate as tick } from "node:timers/promises";

const sent = [];
const tracker = {
  events: ["open"],
  track(event) {
    this.events.push(event);
  },
  async flush() {
    const body = this.events.join();
    this.events = [];
    sent.push(await tick(body));
  },
};
setImmediate(() => tracker.track("click"));
await tracker.flush();
console.log(sent, tracker.events);
