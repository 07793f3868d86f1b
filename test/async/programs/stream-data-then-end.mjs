// expect: clean
// Data listeners fill an array that the task uses only after the end of their stream.
import { once } from "node:events";
import { Readable } from "node:stream";

const chunks = [];
async function body() {
  if (chunks.length === 0) {
    const stream = Readable.from(["a", "b", "c"]);
    stream.on("data", (chunk) => chunks.push(chunk));
    await once(stream, "end");
  }
  return chunks.join("");
}
console.log(await body(), await body());
