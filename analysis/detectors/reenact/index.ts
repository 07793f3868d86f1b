// ReEnact: Prvulovic and Torrellas, "ReEnact: Using Thread-Level Speculation Mechanisms to Debug Data Races in
// Multithreaded Codes", ISCA 2003.
//
// Departures, and what the paper leaves open:
// - A trace cannot be squashed or repaired. An access that conflicts with a successor of its epoch starts a new epoch,
//   which then races with that successor, as a spin does in Figure 1(b). The squashes that this spares are counted.
// - Any race puts the earlier access's epoch first, where §3.3 orders only by the flow of values.
// - Committed versions are checked for as long as they stay in the cache, as §7.3.2 implies, and no request removes
//   them. Each finding says whether rollback was still possible.
// - MaxInst and the rollback window count shared accesses in place of instructions. An epoch begins at its first
//   access, so none is empty. It also ends when another thread takes its core, and a core's epochs commit in order.
// - Every acquire and release ends an epoch, including those of messages, forks and joins. Atomic accesses are
//   synchronization and have no bits, so their races with plain accesses are missed. No race is marked as intended.
// - IDs have a counter for each thread, which never overflows. The scrubber acts at once, so nothing stalls.
// - In place of re-execution, each uncommitted epoch has a log of its accesses, and watchpoints are unlimited.
// - The paper omits the details of its patterns, so those in patterns.ts are ours. They use no values, and a barrier
//   needs only the threads in the signature. A race on data is put down to a hand-crafted flag or barrier that
//   came before it in the same signature. A race that the recorded run refused is matched as far as it got.
// - A trace has only the write of `count++`, which thus sets no Exposed-Read bit. Patterns find its read in the source.
// - Words have 4 bytes, and accesses that share a word and no byte are reported as a conflict. Cleared or moved bytes
//   keep their bits and report nothing, and accesses from before data was shared are not seen.
//
// Cost: the baseline is the simulator, with an L3 that is as slow as memory. Table 1's penalties are added to it, and
// a miss for each line that the baseline holds and that versions have crowded out. Nothing overlaps, and squashes and
// characterization are free, as in §7.2.
import type { Model } from "../model.js";
import { WORD_BYTES } from "../word-bits.js";
import { REENACT_PARAMETERS, type ReenactConfig, checkConfig } from "./config.js";
import { Debugger } from "./debugger.js";
import { Detector } from "./detector.js";

const COUNTER_BITS = 20;

/** Two bits for each word and the number of a register. */
const bitsPerVersion = ({ lineBytes, idRegisters }: ReenactConfig): number => (2 * lineBytes) / WORD_BYTES + Math.ceil(Math.log2(idRegisters));

export const reenact: Model<ReenactConfig> = {
  name: "reenact",
  question: "What kind of mistake is each race, and could a rollback have repaired it?",
  parameters: REENACT_PARAMETERS,

  run(execution, config, findings) {
    checkConfig(config);
    const handler = new Debugger(execution.names, findings);
    const detector = new Detector(config, handler);
    const { counts, window, baseline } = detector;
    execution.play(detector);
    detector.characterize();
    const registerBits = config.cores * config.idRegisters * window.threads * COUNTER_BITS;
    return {
      statistics: {
        "races detected": handler.counts.races,
        "races within the rollback window": handler.counts.inWindow,
        "race signatures": handler.counts.signatures,
        "squashes needed": counts.squashes,
        epochs: window.counts.epochs,
        "mean rollback window, in accesses": counts.windowSum / Math.max(1, counts.accesses),
        "commits forced by MaxEpochs": window.counts.maxEpochsCommits,
        "commits forced by a full set": window.counts.displacementCommits,
        "versions displaced": window.counts.displaced,
        "versions scrubbed": window.counts.scrubbed,
        "L2 misses in the baseline": baseline.misses,
        "L2 misses added by versions": counts.extraMisses,
      },
      metadataBytes: Math.ceil((window.versions.all.length * bitsPerVersion(config) + registerBits) / 8),
      cycles: { baseline: baseline.cycles, total: baseline.cycles + counts.extraCycles + config.epochCycles * window.counts.epochs },
    };
  },
};
