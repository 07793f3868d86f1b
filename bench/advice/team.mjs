// What the programs of this folder share: two workers, a hand-made lock and barrier, and a clock around the work.
// Usage of each: node PROGRAM [before|after] [ROUNDS]. Prints: CHECKSUM MILLISECONDS CORES
import { Worker, isMainThread, parentPort, workerData } from "node:worker_threads";

export const THREADS = 2;
/** Elements of an Int32Array in a cache line. */
export const LINE = 16;

const SPINS = 2000;

export const ints = (length) => new Int32Array(new SharedArrayBuffer(4 * length));
export const next = (seed) => (Math.imul(seed, 1103515245) + 12345) & 0x7fffffff;

export function lock(cells, index) {
  while (Atomics.compareExchange(cells, index, 0, 1) !== 0) while (Atomics.load(cells, index) !== 0);
}

export function unlock(cells, index) {
  Atomics.store(cells, index, 0);
}

export const newBarrier = () => ints(2 * LINE);

export function barrier(cells) {
  const generation = Atomics.load(cells, LINE);
  if (Atomics.add(cells, 0, 1) === THREADS - 1) {
    Atomics.store(cells, 0, 0);
    Atomics.add(cells, LINE, 1);
    Atomics.notify(cells, LINE);
  }
  for (let spins = 0; Atomics.load(cells, LINE) === generation; spins++) if (spins > SPINS) Atomics.wait(cells, LINE, generation);
}

/** Runs `work` in each worker, on what `setUp` made. The checksum is that of its `result`. */
export async function team(url, { setUp, work, rounds: usual }) {
  if (!isMainThread) {
    parentPort.once("message", () => {
      work(workerData);
      parentPort.postMessage("done");
    });
    return parentPort.postMessage("ready");
  }
  const [version = "before", rounds = usual] = process.argv.slice(2);
  const data = setUp();
  const workers = Array.from({ length: THREADS }, (_, id) => new Worker(new URL(url), { workerData: { ...data, id, rounds: Number(rounds), isFixed: version === "after" } }));
  const hearAll = () => Promise.all(workers.map((worker) => new Promise((resolve, reject) => worker.once("message", resolve).once("error", reject))));
  await hearAll();
  const [start, usage] = [performance.now(), process.cpuUsage()];
  for (const worker of workers) worker.postMessage("go");
  await hearAll();
  const [ms, { user, system }] = [performance.now() - start, process.cpuUsage(usage)];
  console.log(data.result.reduce((sum, value) => (sum + value) | 0), ms.toFixed(1), ((user + system) / 1000 / ms).toFixed(2));
}
