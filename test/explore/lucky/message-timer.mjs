// The main thread reads after 200 ms, by when the worker's "done" has always come.
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { isMainThread, parentPort, workerData } from "node:worker_threads";
import { shared, start } from "../support.mjs";

const data = workerData ?? shared(1);
if (isMainThread) {
  const worker = start(import.meta.url, data);
  await once(worker, "message");
  worker.on("message", () => undefined).postMessage("go");
  await sleep(200);
  console.log(data[0]); // race
} else {
  parentPort.postMessage("ready");
  await once(parentPort, "message");
  data[0] = 1; // race
  parentPort.postMessage("done");
}
