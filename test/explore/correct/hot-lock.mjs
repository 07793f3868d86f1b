// A million atomic operations, on a lock that spins and on one that waits.
import { once } from "node:events";
import { isMainThread, workerData } from "node:worker_threads";
import { shared, start, withLock } from "../support.mjs";

const { counts, lock, spinLock } = workerData ?? { counts: shared(2), lock: shared(1), spinLock: shared(1) };
if (isMainThread) {
  await Promise.all([0, 1].map(() => once(start(import.meta.url, { counts, lock, spinLock }), "exit")));
  console.log(counts.join());
} else {
  for (let i = 0; i < 100_000; i++) {
    withLock(lock, () => counts[0]++);
    while (Atomics.exchange(spinLock, 0, 1) === 1);
    counts[1]++;
    Atomics.store(spinLock, 0, 0);
  }
}
