// Pacman, from "Pacman: Tolerating Asymmetric Data Races with Unintrusive Hardware" (Qi et al., HPCA 2012): a table on the
// bus keeps a signature of each critical section's lines, and refuses other threads' requests for them until it ends.
//
// Departures from the paper:
// - It only tolerates races. Here an exact set beside each signature, and vector clocks, say why each Nack came. A finding
//   is an access that was Nacked, or that waits behind one, and races with an access of an open section.
// - Its stalled thread goes on with what it then reads. Here it goes on with its recorded events, and a thread that
//   acquired one of its releases waits for it. So locks are taken in the recorded order.
// - The watchdog that §4 suggests is built. It admits an access at once if its section waits for the stalled thread other
//   than by a lock, and otherwise when `queue` events are waiting or the trace ends.
// - Cycles are also followed through threads that have no row.
// - A Nacked request leaves the caches as they were, and is retried once, when its stall ends.
// - Threads that share a core take turns at any event. A pre-empted section's cached lines go into its signature, which
//   extends the write-back of §5.2, and the core's other threads are checked against it even when they hit.
// - A section that finds the table full is unprotected. Nesting has no limit. The paper says nothing of either.
// - A signature does not follow an object that a collector moves.
// - The caches have an L3, which is as slow as memory. The H3 matrices come from a seed.
// - Its figures count instructions, and these count accesses.
//
// Cost: a stall lasts for the accesses that the section makes meanwhile, and one more request. A lock or unlock that hits
// in the cache costs a request too. Waiting for a held lock, and the notice of a displacement, cost nothing.
import { percent } from "../../output/figures.js";
import type { Model, Outcome } from "../model.js";
import { Bus } from "./bus.js";
import { Feed } from "./feed.js";
import { Cause } from "./footprint.js";
import { Judge } from "./judge.js";
import { PACMAN_PARAMETERS, type PacmanConfig } from "./parameters.js";
import { Schedule } from "./schedule.js";

const NESTING_BITS = 5;

function outcomeOf({ counts, nacks, caches }: Bus, { counts: stalls }: Schedule, { rows, cores, signatureBits, remoteCycles }: PacmanConfig): Outcome {
  const retries = nacks.reduce((sum, count) => sum + count) - nacks[Cause.LockContention];
  // Beside the signature: PID, NestingLevel, Stall_index, Lock_acquire? and a valid bit.
  const rowBits = signatureBits + Math.ceil(Math.log2(cores + 1)) + NESTING_BITS + Math.ceil(Math.log2(rows + 1)) + 2;
  return {
    statistics: {
      "critical sections": counts.sections,
      "sections that found no row": counts.unprotected,
      "accesses in sections": percent(counts.protectedAccesses, counts.accesses),
      "deepest nesting": counts.deepest,
      "lines per signature": counts.lines / Math.max(1, counts.sections - counts.unprotected),
      "most lines in a signature": counts.mostLines,
      "displacements in sections": counts.displacements,
      "Nacks of races": nacks[Cause.Race],
      "Nacks of lock contention": nacks[Cause.LockContention],
      "Nacks of synchronized accesses": nacks[Cause.Synchronized],
      "Nacks of read after read": nacks[Cause.ReadRead],
      "Nacks of false sharing": nacks[Cause.FalseSharing],
      "false positives from cache state": nacks[Cause.CacheState],
      "false positives from aliasing": nacks[Cause.Aliasing],
      "stall cycles broken": stalls.cycles,
      "admitted by the watchdog": stalls.watchdog,
      "events delayed": stalls.delayed,
      "most events waiting": stalls.mostWaiting,
      "locks and unlocks that hit": counts.syncHits,
      "extra bus traffic": percent(retries + counts.displacements + counts.syncHits, caches.misses),
    },
    metadataBytes: Math.ceil((rows * rowBits) / 8),
    cycles: { baseline: caches.cycles, total: caches.cycles + counts.stallCycles + (retries + counts.syncHits) * remoteCycles },
  };
}

export const pacman: Model<PacmanConfig> = {
  name: "pacman",
  question: "Which accesses break into another thread's critical section, and what would stalling them cost?",
  parameters: PACMAN_PARAMETERS,
  run(execution, config, findings) {
    const judge = new Judge(execution.names, findings, Math.log2(config.lineBytes));
    const bus = new Bus(config, judge);
    const schedule = new Schedule(bus, config);
    execution.play(new Feed(config.lineBytes, schedule, bus.table, judge));
    schedule.shrinkTo(0);
    return outcomeOf(bus, schedule, config);
  },
};
