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
import { OperandCapture } from "./capture.js";
import { Confirmer } from "./confirmer.js";

let confirmer: Confirmer | undefined;

// A replay has a `Lard` and no run.
Lard.findObserver = () => (run?.options.ifConditions ? (confirmer ??= new Confirmer()) : undefined);

export function startConditionChecks(): ConditionChecks {
  const own = (confirmer ??= new Confirmer());
  return { capture: () => (anyShared ? new OperandCapture(own) : undefined) };
}
