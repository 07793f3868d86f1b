// Plays scenes on two threads. Each scene has its own memory, and its `other` runs exactly where `own` calls `meanwhile`.
import { Worker, isMainThread, workerData } from "node:worker_threads";

const CELLS = 8;

export async function play(url, scenes) {
  const buffers = workerData?.buffers ?? scenes.map(() => new SharedArrayBuffer(8 * CELLS));
  const turn = workerData?.turn ?? new Int32Array(new SharedArrayBuffer(4));
  const cellsOf = (index) => new (scenes[index].Type ?? Int32Array)(buffers[index]);
  const pass = (next) => {
    Atomics.store(turn, 0, next);
    Atomics.notify(turn, 0);
  };
  if (!isMainThread) {
    for (;;) {
      while (Atomics.load(turn, 0) === 0) Atomics.wait(turn, 0, 0);
      const index = Atomics.load(turn, 0) - 1;
      if (index < 0) return;
      scenes[index].other(cellsOf(index));
      pass(0);
    }
  }
  scenes.forEach(({ start = [] }, index) => cellsOf(index).set(start));
  new Worker(new URL(url), { workerData: { buffers, turn } });
  for (const [index, { own }] of scenes.entries()) {
    let calls = 0;
    await own(cellsOf(index), () => {
      calls++;
      pass(index + 1);
      while (Atomics.load(turn, 0) !== 0) Atomics.wait(turn, 0, index + 1);
    });
    if (calls === 0) throw new Error(`The other thread never ran in scene ${index}.`);
  }
  pass(-1);
}
