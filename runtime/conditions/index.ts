// SW-IF, from "Dynamically Detecting and Tolerating IF-Condition Data Races" (Qi et al., HPCA 2014, §5): compute the
// condition of an `if` again inside its branch, and report if it has turned around.
//
// Departures from the paper:
// - Its compiler places the confirmation point, before the first write that may reach the condition. Here it is the
//   thread's own next use of a place that the condition read, found at run time. So a use in a helper counts, and the
//   thread's own write is never taken for another's, which is the false alarm of its Figure 5.
// - It also confirms at the end of a branch. Here a branch that never uses the place is left alone, or every poll of a
//   flag would be reported.
// - It runs the expression again, and so skips conditions with calls. Here the operands are captured once and only
//   shared memory is read again, so a condition may hold anything, and may have come through variables and returns.
// - It looks for data races. Here the other write may be atomic or under a lock, as in its Figure 2.
// - The code after an early exit counts as a branch. Testing again, a compare-exchange and a wait end the dependence.
// - It adds delays. That is left to `--explore`.
import { anyShared } from "../intercept/buffers.js";
import { Lard } from "../lard.js";
import { run } from "../run.js";
import type { ConditionChecks } from "./abi.js";
import { Boundaries } from "./boundaries.js";
import { OperandCapture } from "./capture.js";
import { Confirmer } from "./confirmer.js";

let confirmer: Confirmer | undefined;

/** A recording needs the confirmer too, to find fields and the thread's own writes. A replay has a `Lard` and no run. */
const findConfirmer = (): Confirmer | undefined => (run?.options.ifConditions || run?.options.record !== undefined ? (confirmer ??= new Confirmer()) : undefined);

Lard.findObserver = findConfirmer;

export function startConditionChecks(): ConditionChecks | undefined {
  const own = findConfirmer();
  if (own === undefined) return undefined;
  let boundaries: Boundaries | undefined;
  return { capture: () => (anyShared ? new OperandCapture(own, (boundaries ??= run.recorder && new Boundaries(run.recorder.branches))) : undefined) };
}
