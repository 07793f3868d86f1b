// The workloads of the `trends` table, each built from the figures that a paper gives for its own.
import { WorkloadBuilder } from "../dist/analysis/transactions/workload/builder.js";
import { hotSizeFor } from "../dist/analysis/transactions/workload/eigenbench.js";

const NOTHING_OUTSIDE = { outsideReads: 0, outsideWrites: 0 };

/** The columns of Table 7.1 in Quislant's thesis, as shapes for `eigenBench`, whose defaults are its short transactions. */
export const LONG = { mildReads: 200, mildWrites: 200, outsideReads: 49, outsideWrites: 41 };
export const ofLength = (mildReads, mildWrites) => ({ hotReads: 0, hotWrites: 0, mildReads, mildWrites, spatial: 0.25, ...NOTHING_OUTSIDE });

/**
 * A stand-in for a STAMP program, of which the papers give the mean sizes of the sets in lines. They give no chance of a
 * conflict, so that is 0.1, or 0.5 where they call contention high.
 */
export function like(hotReads, hotWrites, { contention = 0.1, threads = 15, run = 1 } = {}) {
  const shape = { threads, hotReads, hotWrites, run, elementBytes: 64, mild: 1, mildReads: 0, mildWrites: 0, ...NOTHING_OUTSIDE };
  return { ...shape, hot: hotSizeFor(contention, shape), loops: Math.max(16, Math.round(10_000 / (hotReads + hotWrites))) };
}

const THREADS = 16;
const DOUBLE = 8;

/** Sixteen threads that meet at a barrier after each phase. `work` is given functions that read and write a double. */
function inPhases(phases, work) {
  const builder = new WorkloadBuilder();
  for (let phase = 0; phase < phases; phase++) {
    const episode = builder.addEpisode();
    for (let thread = 0; thread < THREADS; thread++) {
      const [read, write] = [false, true].map((writes) => (index) => builder.access(thread, DOUBLE * index, DOUBLE, writes));
      work({ phase, thread, read, write });
      builder.arrive(thread, episode);
    }
  }
  return builder.finish();
}

/** These three are from Pedrero et al., §3.2. In each phase, half the threads do `load` steps on data of their own. */
export const alternating = (load) => inPhases(100, ({ phase, thread, write }) => {
  if ((phase + thread) % 2 === 0) for (let step = 0; step < load; step++) write(512 * thread + (step % 8));
});

/** Figure 3, with w followed by B. */
export const recurrence = (n) => inPhases(n - 1, ({ phase: t, thread, read, write }) => {
  const chunk = n / THREADS;
  for (let k = thread * chunk; k < Math.min((thread + 1) * chunk, n - t - 1); k++) {
    for (const index of [t + k + 1, n + k * n + t + k + 1, t]) read(index);
    write(t + k + 1);
  }
});

/** Jacobi's method on seven points, in a grid with a border. Every thread has as many rows. */
export const stencil = (width, height, depth, phases) => inPhases(phases, ({ phase, thread, read, write }) => {
  const row = width + 2;
  const plane = row * (height + 2);
  const [from, to] = [phase % 2, 1 - (phase % 2)].map((grid) => grid * plane * (depth + 2));
  const rows = (height * depth) / THREADS;
  for (let each = thread * rows; each < (thread + 1) * rows; each++) {
    const first = (1 + Math.floor(each / height)) * plane + (1 + (each % height)) * row + 1;
    for (let cell = first; cell < first + width; cell++) {
      for (const offset of [0, -1, 1, -row, row, -plane, plane]) read(from + cell + offset);
      write(to + cell);
    }
  }
});
