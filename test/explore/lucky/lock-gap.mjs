// The writer says "ready" in one critical section and publishes in the next. The reader must come between the two.
import { isMainThread, workerData } from "node:worker_threads";
import { shared, start, withLock } from "../support.mjs";

const { data, ready, lock } = workerData ?? { data: shared(1), ready: shared(1), lock: shared(1) };
if (isMainThread) {
  start(import.meta.url, { data, ready, lock });
  withLock(lock, () => (ready[0] = 1));
  data[0] = 1; // race
  withLock(lock);
} else if (withLock(lock, () => ready[0])) {
  console.log(data[0]); // race
}
