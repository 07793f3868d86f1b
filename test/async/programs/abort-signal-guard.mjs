// expect: clean
// Closing aborts a signal as it drops the buffer, and the task tests the signal before it uses the buffer.
import { setImmediate as tick } from "node:timers/promises";

const controller = new AbortController();
const recorder = { frames: [] };
async function record() {
  while (recorder.frames) {
    const frame = await tick("frame");
    controller.signal.throwIfAborted();
    recorder.frames.push(frame);
  }
}
setImmediate(() => {
  recorder.frames = null;
  controller.abort();
});
await record().catch((error) => console.log(error.name));
