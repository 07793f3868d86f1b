// OSCS: Huang, Halberg and Suh, "Non-Race Concurrency Bug Detection Through Order-Sensitive Critical Sections", ISCA 2013.
//
// Its clocks follow all synchronization but mutexes. Two conflicting accesses under one lock that these clocks leave
// unordered could have come in either order, and are reported unless both sections read the location and then write it.
// That is a heuristic: a maximum, a flag that is waited for and a queue are reported though correct (Figures 5, 12, 13).
//
// Departures:
// - Figure 8 is read as §3.2 describes it: a read skips step 2, a release updates the object's clock, a second read keeps
//   the flag, and DetectionList is emptied. A time advances after a release only, which orders the same pairs.
// - Forks, joins, messages and all atomics that are not a lock's count as ordering. Atomics are not checked.
// - CSRWFlag belongs to the section that made an access, and not to its thread, whose next section would overwrite it. For
//   this flag a section lasts until its thread holds no lock, which differs only if locks are passed hand over hand.
// - All variants know exactly which bytes an open section has read, at no modelled cost. In the AHB alone, a read that was
//   evicted or came before the shared bit would make an update look like a lone write, which §4.3 rules out.
// - A trace has `++` and `--` on an element as one write. It counts as a read too if its line of source shows the operator.
// - DetectionList keeps one read and one write of a section for each earlier access. A thread that ends drops its list.
// - A second set of clocks, at no modelled cost, leaves out a pair that its lock failed to order, since that is a race.
// - A write is redundant only if the trace has shown the old value. It excuses a pair in which it is the last write, if
//   its section changed the bytes in no other write.
// - Base and Opt have 31-bit clocks. Base's size is for all memory that was mapped. Opt keeps every word that a critical
//   section touches, since the paper does not say how software knows the shared ones.
// - HW has the machine of `racesmm`, with its choices. An entry has one copy, which moves between buffers and survives a
//   context switch. An overflow empties the buffers. After an inner unlock, the outer section is the current one again.
// - Cleared memory loses the words that it overlaps. History does not follow memory that moves or becomes shared.
//
// Cost, for HW alone: as in `racesmm`, it is over the latency of the trace's accesses, with no other instructions. The
// core waits for a round trip at each miss in its buffer, and for one line of vector clock at each ordering operation.
import type { Execution } from "../../execution/index.js";
import type { Model } from "../model.js";
import { type ChipConfig, chipParameters } from "../racesmm/chip.js";
import { Detector } from "./detector.js";
import { Hardware } from "./hardware.js";
import { Updates } from "../updates.js";
import { report } from "./report.js";
import { Base, Opt } from "./software.js";
import { Values } from "./values.js";
import type { Variant } from "./variant.js";

export interface OscsConfig extends ChipConfig {
  variant: "base" | "opt" | "hw";
  redundantWrites: "report" | "filter";
}

function variantOf(config: OscsConfig, { survey }: Execution): Variant {
  if (config.variant === "base") return new Base(survey.space.bytes);
  return config.variant === "opt" ? new Opt() : new Hardware(config);
}

export const oscs: Model<OscsConfig> = {
  name: "oscs",
  question: "Which critical sections could give another result in the other order?",
  parameters: [
    { name: "variant", default: "base", choices: ["base", "opt", "hw"], meaning: "A history for each thread, for the last two, or in hardware, which alone uses the machine below" },
    { name: "redundantWrites", default: "report", choices: ["report", "filter"], meaning: "What to do about a write that leaves the value as it was" },
    ...chipParameters(256),
  ],
  run(execution, config, findings) {
    const values = config.redundantWrites === "filter" ? new Values() : undefined;
    const lineBytes = config.variant === "hw" ? config.lineBytes : undefined;
    const { names } = execution;
    const detector = new Detector(lineBytes, variantOf(config, execution), new Updates(names), values, (pair, bytes) => report(findings, names, pair, bytes));
    execution.play(detector);
    return detector.outcome();
  },
};
