// AccB and AccB++: Gonzalez-Alberquilla, Strauss, Ceze and Piñuel, "Accelerating Data Race Detection with Minimal
// Hardware Support".
//
// A thread notes the state that each block it touches should have, and looks for a downgrade before its next access
// to that block and before its next release. It has released nothing in between, so the remote access is unordered.
//
// Departures:
// - The expected state follows from the strongest access of the epoch, and not from the state seen (Table 2), which
//   would flag a shared read of a block that an earlier epoch wrote. Exclusive to Shared is no downgrade, even for `dgd`.
// - The table is keyed by block. An entry starts afresh after a report, an eviction, or a clear of any of its bytes.
// - The paper knows only the local access. The simulator also names the remote one, and calls the pair a race if the
//   two share bytes.
// - Locks and barriers are taken to have blocks of their own. Other atomics move blocks, and are not recorded.
// - When `dgd` is set, software learns which blocks set it. A context switch checks them and clears the bits.
// - The victim cache has no size in the paper. Here it has 16 blocks, first in and first out, and saves no misses.
// - Threads do not migrate, and those that share a core cannot see each other's accesses.
// - Epochs that are open when the trace ends are checked then.
// - There is no schedule perturbation, because a trace has one schedule.
// - Statistics count shared accesses, and only epochs that have one. They are not relative to the paper's HapB.
//
// The cost is one hit in L1 for each `StateChk` (§5), lookup and update. An entry has the 32 bytes that Table 5 implies.
import { Role } from "../../execution/listener.js";
import { l1Parameters } from "../../machine/caches.js";
import type { Model } from "../model.js";
import { type AccbConfig, Software } from "./software.js";

const ENTRY_BYTES = 32;
/** A tag and the bits. The block's data is of no use to the detector. */
const VICTIM_BYTES = 5;

function hardwareBytes({ plus, cores, l1Bytes, lineBytes, victimBlocks }: AccbConfig): number {
  return plus ? cores * (Math.ceil((2 * (l1Bytes / lineBytes) + 1) / 8) + victimBlocks * VICTIM_BYTES) : 0;
}

export const accb: Model<AccbConfig> = {
  name: "accb",
  question: "Which races show in the coherence state of a cache block?",
  parameters: [
    { name: "plus", default: false, choices: [false, true], meaning: "AccB++: access bits, a downgraded bit and a victim cache" },
    { name: "victimBlocks", default: 16, min: 0, max: 256, meaning: "Size of each victim cache of AccB++" },
    ...l1Parameters({ l1Bytes: 32 * 1024 }),
  ],
  run(execution, config, findings) {
    const software = new Software(config, findings, (address) => {
      const role = execution.survey.atomicCells.get(address)?.role;
      return role === Role.Lock || role === Role.Barrier;
    });
    execution.play(software);
    software.finish();
    const { counts, hardware: { caches }, placement } = software;
    return {
      statistics: {
        "write-read downgrades": counts.writeRead,
        "write-write downgrades": counts.writeWrite,
        "read-write downgrades": counts.readWrite,
        "entries lost to eviction": counts.notPresent,
        "epochs": counts.epochs,
        "state checks": counts.stateChecks,
        "table lookups": counts.lookups,
        "table updates": counts.updates,
        "entries per epoch": counts.entries / Math.max(1, counts.epochs),
        "most entries at once": counts.mostEntries,
        "context switches": placement.contextSwitches,
      },
      metadataBytes: counts.mostEntries * ENTRY_BYTES + hardwareBytes(config),
      cycles: { baseline: caches.cycles, total: caches.cycles + (counts.stateChecks + counts.lookups + counts.updates) * config.l1Cycles },
    };
  },
};
