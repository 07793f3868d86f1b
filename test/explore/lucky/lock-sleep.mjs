// The reader sleeps for 300 ms before it takes the lock, while the main thread keeps a time limit.
import { once } from "node:events";
import { isMainThread, workerData } from "node:worker_threads";
import { nap, shared, start, withLock } from "../support.mjs";

const { data, lock, role } = workerData ?? { data: shared(1), lock: shared(1) };
if (isMainThread) {
  const limit = setTimeout(() => process.exit(1), 60_000);
  await Promise.allSettled(["writer", "reader"].map((role) => once(start(import.meta.url, { data, lock, role }), "exit")));
  clearTimeout(limit);
} else if (role === "writer") {
  data[0] = 1; // race
  withLock(lock);
} else {
  nap(300);
  withLock(lock);
  console.log(data[0]); // race
}
