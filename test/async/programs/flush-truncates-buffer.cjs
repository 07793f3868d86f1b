// expect: race
// A line is logged while the buffer is written, and setting the length to zero loses it.
const { setImmediate: tick } = require("node:timers/promises");

const lines = ["started"];
function log(line) {
  lines.push(line); // race
}
async function flush() {
  if (lines.length === 0) return "";
  const written = await tick(lines.join("\n"));
  lines.length = 0; // race
  return written;
}
setImmediate(log, "failed");
flush().then((written) => console.log(written, lines));
