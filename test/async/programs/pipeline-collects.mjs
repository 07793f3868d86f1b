// expect: clean
// A task takes and resets the text that the stream it was waiting for has collected.
import { Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";

let text = "";
async function collect(chunks) {
  if (text !== "") throw new Error("busy");
  const sink = new Writable({
    write(chunk, _encoding, done) {
      text += chunk;
      setImmediate(done);
    },
  });
  await pipeline(Readable.from(chunks), sink);
  const result = text;
  text = "";
  return result;
}
console.log(await collect(["a", "b"]), await collect(["c"]));
