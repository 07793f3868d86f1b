// PARSNIP (Peng, Wood and Devietti, MICRO 2017). Each byte has cached references to its last access and its last write,
// whose clocks are in small tables beside the cores. Software holds the rest of a history, and whatever does not fit.
//
// Departures:
// - A trace has no stack accesses and no instruction counts, so rates are of checks: one for each line of a plain access.
// - Atomics, restored accesses and the earlier access of a race go to exact/side-table.ts, so that checks stay exact
//   after a race. As in Table 2, a read that a write has raced with is not held against later writes, though `hb` does.
// - Hardware only proves that there is no race. Software confirms and reports each one.
// - A write after the thread's own read looks at the secondary reference. Step 13 of Table 2 does not, and would miss
//   other readers.
// - A write erases the history in software at once and at no cost, where the paper leaves it to be overwritten.
// - Buffers decide when a drain is paid for and when a snoop succeeds, but software sees their epochs at once. They
//   coalesce only within a thread.
// - A prediction leaves alone a reference that already allows the access. For a read, it also fills the secondary one.
// - Evicting a primary line evicts its secondary line. Under L1 residence, leaving any core's L1 evicts a line.
// - The paper gives no thresholds for adaptive residence, so the defaults are ours. Changing to L1 evicts every line.
// - A thread that the 6 bits cannot name has all its checks made in software. Reference counts and clocks never overflow.
// - Clears and copies are not in the paper. They go through software, and leave the new bytes with no references.
// - Cycles are the latencies of §5, summed over all cores. A check pays once for the costliest source that it asks. A
//   call to software touches one line of history, and an eviction that saves an epoch costs as much as a call. Context
//   switches, vector-clock operations, clears, copies and the checks of atomics are free.
// - The size of the histories in software is for 8-byte epochs of 32-bit words, with one for each core in a read map.
import { percent } from "../../output/figures.js";
import { Checker } from "../exact/checker.js";
import type { Model, Outcome } from "../model.js";
import { PARSNIP_PARAMETERS, type ParsnipConfig } from "./config.js";
import { Source } from "./counters.js";
import { Machine } from "./machine.js";

/** By `Source`. */
const SOURCES = ["a capability", "the local table", "a remote table", "an epoch buffer", "software"];

function outcomeOf({ counters, memory, metadataBytes }: Machine): Outcome {
  const checks = counters.checks.reduce((total, count) => total + count);
  return {
    statistics: {
      checks,
      ...Object.fromEntries(SOURCES.map((label, source) => [`resolved by ${label}`, counters.checks[source]])),
      "share in software": percent(counters.checks[Source.Software], checks),
      "primary line misses": counters.misses,
      "table rejections": counters.rejections,
      "epoch buffer drains": counters.drains,
      "line evictions": counters.evictions,
      "switches to 1:1 mode": counters.shortenings,
      "predicted bytes": counters.predictedBytes,
      "residence switches": counters.residenceSwitches,
    },
    metadataBytes,
    cycles: { baseline: memory.baseline.cycles, total: memory.caches.cycles + counters.cycles },
  };
}

export const parsnip: Model<ParsnipConfig> = {
  name: "parsnip",
  question: "What would exact detection cost if bytes shared their clocks through small tables in hardware?",
  parameters: PARSNIP_PARAMETERS,
  run(execution, config, findings) {
    const checker = new Checker(findings, true);
    const machine = new Machine(config, checker);
    execution.play(checker.listenerFor(machine));
    return outcomeOf(machine);
  },
};
