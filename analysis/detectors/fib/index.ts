// Fast Instrumentation Bias over FastTrack-Ownership (Wood, Cao, Bond and Grossman, OOPSLA 2017). A thread that owns
// a history checks and updates it with no synchronization, and any other thread asks the owners to hand it over.
//
// Departures:
// - Histories are of bytes and not of fields. An access counts once for each line that it touches, as the costliest
//   transition of its bytes. The size of the metadata counts one history for each 32-bit word.
// - A trace is serial, so barriers never overlap, and a request is served at once with no queue or yield point.
// - A location is still tracked after its first race. That, atomics and restored accesses need exact/side-table.ts.
// - Threads and clocks are not limited to 5 and 26 bits.
// - A write is in the same epoch if W is, as in Table 2. Table 3 tests R, which would lose a write after a read.
// - Predictive sharing takes a location that was never written as written by another thread.
// - The paper gives no threshold for Serial mode, so the default is ours. A copied history starts a new count. No
//   history starts as Serial, since a trace has no static fields.
// - The paper measures time, so the cycle costs are ours. Each access and each barrier has a flat cost, and each
//   request and ack a round trip, as if no owner were ever blocked. Caches and vector-clock operations are left out.
import { percent } from "../../output/figures.js";
import { Checker } from "../exact/checker.js";
import type { Model, Outcome } from "../model.js";
import { FIB_PARAMETERS, type FibConfig } from "./config.js";
import { Protocol, Transition } from "./protocol.js";

/** By `Transition`. */
const LABELS = ["pure local", "local", "first", "serial", "fence", "single conflict, Excl to Excl", "single conflict, Excl to Shared", "multiple conflict"];

function outcomeOf({ transitions, acks, atomics, mostBytes }: Protocol, config: FibConfig): Outcome {
  const sum = (...kinds: Transition[]): number => kinds.reduce((total, kind) => total + transitions[kind], 0);
  const accesses = transitions.reduce((total, count) => total + count);
  const singleConflicts = sum(Transition.ExclToExcl, Transition.ExclToShared);
  const coordination = config.casCycles * sum(Transition.First, Transition.Serial, Transition.MultipleConflict)
    + config.fenceCycles * sum(Transition.Fence, Transition.MultipleConflict)
    + config.requestCycles * (singleConflicts + acks);
  const baseline = config.accessCycles * (accesses + atomics);
  return {
    statistics: {
      "plain accesses": accesses,
      ...Object.fromEntries(LABELS.map((label, transition) => [label, transitions[transition]])),
      acks,
      "local share": percent(sum(Transition.PureLocal, Transition.Local), accesses),
      "conflicting share": percent(singleConflicts + sum(Transition.MultipleConflict), accesses),
      "cycles of coordination": coordination,
      "cycles of a CAS for each update instead": config.casCycles * (accesses - sum(Transition.PureLocal)),
    },
    metadataBytes: mostBytes,
    cycles: { baseline, total: baseline + config.barrierCycles * accesses + coordination },
  };
}

export const fib: Model<FibConfig> = {
  name: "fib",
  question: "How often does data change hands, so that an exact detector must coordinate threads?",
  parameters: FIB_PARAMETERS,
  run(execution, config, findings) {
    const checker = new Checker(findings);
    const protocol = new Protocol(config, checker);
    execution.play(checker.listenerFor(protocol));
    return outcomeOf(protocol, config);
  },
};
