// expect: race
// An async listener tests that its message is the newest and stores it later, so a slow old message wins.
const { EventEmitter } = require("node:events");
const { setImmediate: tick } = require("node:timers/promises");

const channel = new EventEmitter();
let newest = 0;
channel.on("message", async (sequence, size) => {
  if (sequence <= newest) return; // race
  for (let i = 0; i < size; i++) await tick();
  newest = sequence; // race
});
channel.emit("message", 1, 3);
channel.emit("message", 2, 1);
process.on("exit", () => console.log(newest));
