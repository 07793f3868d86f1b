// What the programs in lucky/ and correct/ share.
import { Worker } from "node:worker_threads";

export const shared = (length) => new Int32Array(new SharedArrayBuffer(4 * length));
export const start = (url, workerData) => new Worker(new URL(url), { workerData });
export const nap = (ms) => void Atomics.wait(shared(1), 0, 0, ms);

export function withLock(lock, work = () => undefined) {
  while (Atomics.compareExchange(lock, 0, 0, 1) !== 0) Atomics.wait(lock, 0, 1);
  const result = work();
  Atomics.store(lock, 0, 0);
  Atomics.notify(lock, 0, 1);
  return result;
}

/** For one use by `parties` threads. */
export function meet(barrier, parties) {
  Atomics.add(barrier, 0, 1);
  Atomics.notify(barrier, 0);
  for (let come; (come = Atomics.load(barrier, 0)) < parties; ) Atomics.wait(barrier, 0, come);
}
