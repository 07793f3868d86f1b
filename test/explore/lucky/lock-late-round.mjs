// Thirty rounds are ordered by barriers. Only in the twentieth does a lock order the accesses, by luck.
import { isMainThread, workerData } from "node:worker_threads";
import { meet, nap, shared, start, withLock } from "../support.mjs";

const { data, lock, barriers } = workerData ?? { data: shared(1), lock: shared(1), barriers: shared(30) };
if (isMainThread) start(import.meta.url, { data, lock, barriers });
for (let round = 0; round < barriers.length; round++) {
  meet(barriers.subarray(round), 2);
  if (round === 19 && isMainThread) data[0] = 1; // race
  if (round === 19 && !isMainThread) nap(50);
  withLock(lock);
  if (round === 19 && !isMainThread) console.log(data[0]); // race
}
