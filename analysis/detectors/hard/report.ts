import type { Findings, Story } from "../model.js";
import type { Witness } from "./witnesses.js";

const stepOf = ({ origin, writes, locks }: Witness): Story["steps"][number] =>
  ({ origin, action: `${locks === 0 ? "unlocked" : "locked"} ${writes ? "write" : "read"}` });

export function report(findings: Findings, earlier: Witness[], later: Witness, grainBytes: number): void {
  findings.tell(later.address, later.size, earlier[0].origin, later.origin, (element) => {
    const isSameData = earlier.every((each) => each.overlap(later) > 0);
    return {
      kind: "lockset",
      summary: `no one lock guards ${isSameData ? element : `the ${grainBytes} bytes around ${element}`}`,
      steps: [...earlier, later].map(stepOf),
      notes: [
        "It is a race in some schedule, unless something other than a lock always orders the accesses.",
        ...(isSameData ? [] : [`The accesses are to different bytes, so it may be false sharing.${grainBytes > 1 ? " A smaller grainBytes tells neighbours apart." : ""}`]),
      ],
    };
  });
}
