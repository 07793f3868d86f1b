// expect: race
// An event is pushed while the batch is sent, and the flush then replaces the buffer and loses it.
import { setImmediate as tick } from "node:timers/promises";

const sent = [];
const tracker = {
  events: ["open"],
  track(event) {
    this.events.push(event);
  },
  async flush() {
    const body = this.events.join();
    sent.push(await tick(body));
    this.events = []; // race
  },
};
setImmediate(() => tracker.track("click"));
await tracker.flush();
console.log(sent, tracker.events);
