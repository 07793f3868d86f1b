// The main thread waits for the slow worker's end, and reads what the quick one wrote.
import { once } from "node:events";
import { isMainThread, workerData } from "node:worker_threads";
import { nap, shared, start } from "../support.mjs";

const { data, isSlow } = workerData ?? { data: shared(1) };
if (isMainThread) {
  start(import.meta.url, { data, isSlow: false });
  await once(start(import.meta.url, { data, isSlow: true }), "exit");
  console.log(data[0]); // race
} else if (isSlow) {
  nap(300);
} else {
  data[0] = 1; // race
}
