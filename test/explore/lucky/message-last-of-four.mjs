// The main thread takes the reply of the slowest worker to mean that all four have replied.
import { isMainThread, parentPort, workerData } from "node:worker_threads";
import { meet, nap, shared, start } from "../support.mjs";

const { data, barrier, id } = workerData ?? { data: shared(4), barrier: shared(1) };
if (isMainThread) {
  for (let id = 0; id < 4; id++) {
    start(import.meta.url, { data, barrier, id }).on("message", () => {
      if (id === 3) console.log(data[1]); // race
    });
  }
} else {
  meet(barrier, 4);
  if (id === 3) nap(100);
  data[id] = 1; // race
  parentPort.postMessage("done");
}
