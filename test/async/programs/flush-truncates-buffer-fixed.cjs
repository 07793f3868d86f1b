// expect: clean
// The flush removes only the lines that it is about to write.
const { setImmediate: tick } = require("node:timers/promises");

const lines = ["started"];
function log(line) {
  lines.push(line);
}
async function flush() {
  if (lines.length === 0) return "";
  const written = await tick(lines.splice(0).join("\n"));
  return written;
}
setImmediate(log, "failed");
flush().then((written) => console.log(written, lines));
