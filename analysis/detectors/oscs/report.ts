import type { Names } from "../../execution/names.js";
import type { Findings } from "../model.js";
import { type ByteMask, WORD_SHIFT, forEachRun } from "../racesmm/byte-mask.js";
import type { Pair } from "./critical-sections.js";

export function report(findings: Findings, names: Names, { earlier, later }: Pair, bytes: ByteMask): void {
  const culprit = (bytes & ~earlier.use.readWrite) !== 0 ? earlier : later;
  forEachRun(later.use.word << WORD_SHIFT, bytes, (address, size) => findings.tell(address, size, earlier.origin, later.origin, (element) => ({
    kind: "order-sensitive",
    summary: `two critical sections use ${element}, and the result may depend on which runs first`,
    steps: [{ origin: earlier.origin }, { origin: later.origin }],
    notes: [
      `they take one lock, at ${[...new Set([earlier, later].map(({ lockedAt }) => names.placeOf(lockedAt)))].join(" and at ")}, and nothing but locks orders them`,
      `the ${culprit.writes ? "write" : "read"} by ${names.threadOf(culprit.origin)} is not part of a read and then a write, as in an update that commutes`,
      "this is no data race, and is harmless if both orders are right, as for a flag that is waited for, a maximum or a queue",
    ],
  })));
}
