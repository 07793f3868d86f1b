// HW-IF, from "Dynamically Detecting and Tolerating IF-Condition Data Races" (Qi et al., HPCA 2014, §6): a table on the bus
// watches the lines that the condition of an `if` read, and refuses other threads' requests for them until the `if` ends.
//
// Departures from the paper:
// - It prevents. Here a Nacked access is counted and then made, so that the run stays the one that SW-IF saw. So an
//   access that breaks a deadlock is judged like any other.
// - Its first Unwatch clears every level of nesting. That loses what SW-IF finds around any inner `if`, so the default is
//   the counters that §6.2 suggests. `nesting=flat` is the design that it measures.
// - The branches are those of our SW-IF: the code after an early exit is one, and an operand may have come through a
//   variable or a return. It is watched from its read on. Between that read and the test, only its last write is seen.
// - It watches the arguments of calls in a condition. Here they count only if the condition reads them again. A condition
//   that only modifies, such as a try-lock, is not watched, nor is an operand that the thread has since overwritten.
// - Every Nack is a signal there. Here a finding needs the operand's own bytes, and is one of these:
//   - a write that races with the test, or comes between two of its reads (Figure 7b);
//   - a read that races with the branch's own write (Figure 8);
//   - any other write, if the clause goes on to do more than lock, unlock and wait. After an early exit, or if it tested a
//     lock or a barrier, it must use an operand. Testing again excuses a write, as does holding the lock that was tested,
//     or having written an operand. `everyWrite=true` excuses none.
// - Its library does an Unwatch after a long spin. Here a wait on an operand does it at once, for that `if` alone.
// - Entries belong to threads, and outlast a pre-emption or an `await`. A full table discards its oldest entry.
// - An entry is dropped when a collector reuses its memory, and does not follow an object that moves.
// - The caches have an L3, which is as slow as memory. Its figures count instructions, and these count accesses.
//
// Cost: each Watch and Unwatch, the misses that Watches cause, and for a Nacked thread the cycles that the owner spends
// until its Unwatch. A trace has none of the other instructions, beside which the paper finds these small.
import { percent } from "../../output/figures.js";
import type { Model, Outcome } from "../model.js";
import { Cause, Controller } from "./controller.js";
import { HW_IF_PARAMETERS, type HwIfConfig } from "./parameters.js";
import { Report } from "./report.js";

const ENTRY_BITS = 62;

const NO_BOUNDARIES = "none, so nothing was checked: no if tested shared memory, or the trace is older, STD, or of code built without \"record\"";

function statisticsOf({ counts, nacks, table, timing }: Controller): Outcome["statistics"] {
  return {
    "if boundaries": counts.branches,
    "locations per if": counts.operands / counts.branches,
    "most entries in use": table.mostEntries,
    "entries discarded": table.discarded,
    "ifs cut short by an inner Unwatch": counts.cutShort,
    "ifs ended by a wait": counts.waits,
    "Nacks of writes to an operand": nacks[Cause.Write],
    "Nacks of reads of an operand": nacks[Cause.Read],
    "Nacks of false sharing": nacks[Cause.FalseSharing],
    "Nacks of other Watches": nacks[Cause.OtherWatch],
    "deadlocks broken": timing.deadlocks,
    "overhead of stalls": percent(timing.stallCycles, timing.plain.cycles),
    "overhead of instructions": percent(timing.instructionCycles + timing.watching.cycles - timing.plain.cycles, timing.plain.cycles),
  };
}

export const hwIf: Model<HwIfConfig> = {
  name: "hw-if",
  question: "Which conditions did another thread write while a branch depended on them?",
  parameters: HW_IF_PARAMETERS,
  run(execution, config, findings) {
    const controller = new Controller(config, execution.survey, new Report(execution.names, findings));
    const metadataBytes = Math.ceil((config.watchEntries * ENTRY_BITS) / 8);
    if (execution.survey.testedLines.size === 0) return { statistics: { "if boundaries": NO_BOUNDARIES }, metadataBytes };
    execution.play(controller);
    controller.closeAll();
    const { plain, watching, instructionCycles, stallCycles } = controller.timing;
    return { statistics: statisticsOf(controller), metadataBytes, cycles: { baseline: plain.cycles, total: watching.cycles + instructionCycles + stallCycles } };
  },
};
