// expect: clean
// The listener decodes its message before it tests that it is the newest.
const { EventEmitter } = require("node:events");
const { setImmediate: tick } = require("node:timers/promises");

const channel = new EventEmitter();
let newest = 0;
channel.on("message", async (sequence, size) => {
  for (let i = 0; i < size; i++) await tick();
  if (sequence <= newest) return;
  newest = sequence;
});
channel.emit("message", 1, 3);
channel.emit("message", 2, 1);
process.on("exit", () => console.log(newest));
