// The writer wakes the reader and takes the lock at once, so it is ahead only by the time that waking takes.
import { isMainThread, workerData } from "node:worker_threads";
import { nap, shared, start } from "../support.mjs";

const { data, cells } = workerData ?? { data: shared(1), cells: shared(3) };
const [READY, GO, LOCK] = [0, 1, 2];
if (isMainThread) {
  start(import.meta.url, { data, cells });
  Atomics.wait(cells, READY, 0);
  nap(20);
  Atomics.store(cells, GO, 1);
  Atomics.notify(cells, GO);
  data[0] = 1; // race
  while (Atomics.exchange(cells, LOCK, 1) === 1);
  Atomics.store(cells, LOCK, 0);
} else {
  Atomics.store(cells, READY, 1);
  Atomics.notify(cells, READY);
  Atomics.wait(cells, GO, 0);
  nap(0.5);
  while (Atomics.exchange(cells, LOCK, 1) === 1);
  Atomics.store(cells, LOCK, 0);
  console.log(data[0]); // race
}
