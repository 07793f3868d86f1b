// The main thread is through the lock before the worker has started.
import { isMainThread, workerData } from "node:worker_threads";
import { shared, start, withLock } from "../support.mjs";

const { data, lock } = workerData ?? { data: shared(1), lock: shared(1) };
if (isMainThread) {
  start(import.meta.url, { data, lock });
  data[0] = 1; // race
  withLock(lock);
} else {
  withLock(lock);
  console.log(data[0]); // race
}
