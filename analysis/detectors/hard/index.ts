// HARD: Zhou, Teodorescu and Zhou, HPCA 2007.
//
// The lockset algorithm in hardware. Each cached line has a Bloom vector of the locks that were held at all of its
// accesses, and an alarm is raised if it is empty while the line is shared and written. An alarm need not be a race.
// Neighbours in a line share its vector, and `grainBytes=4` removes most of the false alarms that come of it (§5.2.1).
//
// Departures:
// - The paper leaves fork and join unhandled (§3.1), so it raises an alarm when a parent reads its workers' results.
//   Here a line changes hands when forks, joins and messages order all of its accesses before a new one. Messages
//   count because they start and end the work of a pool, and are how STD traces fork and join. Locks, atomics and
//   conditions never do. It takes a vector clock for each thread, and a list of users for each line, which the paper's
//   hardware lacks. `forkJoin=false` gives the paper's behaviour.
// - A barrier hands over every line. To reset only the vectors (§3.5) would not silence Figure 7, since the next
//   unlocked access empties them again. It happens when the first thread leaves.
// - A line that has changed hands is exclusive again, but the locks and writes of its new owner count.
// - An exclusive line stores its owner, for which the paper has no field.
// - The Lock and Counter Registers follow their thread through context switches.
// - Atomics move lines, and are not checked.
// - Memory that is cleared, or is the target of a move, makes each line that it touches Virgin.
// - The paper knows only the access that raises an alarm. The simulator also names an earlier one by another thread.
//   After a line's first alarm, one that it cannot pair with an access under other locks is counted and not listed.
// - The paper's L2 is the shared cache, which the parameters call L3. A change of LState alone is broadcast too.
//
// The cost is `remoteCycles` for a broadcast, and one cycle for a lock operation and for the extra bits of a miss.
// The check itself is hidden behind the access, and keeping the lists of users is not charged.
import { MachineError } from "../../../runtime/backends/machine/parameters.js";
import { l1Parameters } from "../../machine/caches.js";
import { BloomVectors } from "../../signatures/bloom-vectors.js";
import { bitSelectionHashes } from "../../signatures/hash.js";
import type { Model } from "../model.js";
import { Detector, type HardConfig } from "./detector.js";

const PARTS = 4;
const LOWEST_ADDRESS_BIT = 2;
const LSTATE_BITS = 2;
/** A thread and a time. */
const USER_BYTES = 6;

/** Figure 4. */
function vectorsOf({ vectorBits }: HardConfig): BloomVectors {
  const partBits = vectorBits / PARTS;
  return new BloomVectors(bitSelectionHashes(PARTS, Math.log2(partBits), LOWEST_ADDRESS_BIT), partBits);
}

/** The lines of all caches, and the two registers of each core. */
function hardwareBytes({ cores, l1Bytes, l3Bytes, vectorBits }: HardConfig, grainBytes: number): number {
  return Math.ceil((((cores * l1Bytes + l3Bytes) / grainBytes) * (vectorBits + LSTATE_BITS) + cores * 3 * vectorBits) / 8);
}

export const hard: Model<HardConfig> = {
  name: "hard",
  question: "Which shared data has no one lock that guards it, even if this run ordered the accesses?",
  parameters: [
    { name: "forkJoin", default: true, choices: [true, false], meaning: "Let forks, joins and messages hand data over, which the paper does not" },
    { name: "barrierReset", default: true, choices: [true, false], meaning: "Start the candidate sets afresh after a barrier" },
    { name: "grainBytes", default: 32, min: 1, max: 64, meaning: "Bytes that share a candidate set, up to a line" },
    { name: "vectorBits", default: 16, min: 8, max: 32, meaning: "Size of a Bloom vector" },
    ...l1Parameters({ cores: 4, lineBytes: 32, l1Bytes: 16 * 1024, l1Ways: 4, l3Bytes: 2 ** 20, l3Ways: 8, l1Cycles: 3, remoteCycles: 10, l3Cycles: 10, memoryCycles: 200 }),
  ],
  run(execution, config, findings) {
    for (const name of ["grainBytes", "vectorBits"] as const) {
      if (!Number.isInteger(Math.log2(config[name]))) throw new MachineError(`machine parameter ${name} must be a power of two, not ${config[name]}`);
    }
    const detector = new Detector(config, vectorsOf(config), findings);
    execution.play(detector);
    const { counts, caches } = detector;
    return {
      statistics: {
        "alarms": counts.alarms,
        "broadcasts": counts.broadcasts,
        "lock operations": counts.lockOperations,
        "saturated counters": counts.saturations,
        "barrier resets": counts.barrierResets,
        "candidate sets displaced": counts.displacements,
      },
      metadataBytes: hardwareBytes(config, detector.grainBytes) + counts.mostUsers * USER_BYTES,
      cycles: { baseline: caches.cycles, total: caches.cycles + counts.broadcasts * config.remoteCycles + counts.lockOperations + caches.misses },
    };
  },
};
