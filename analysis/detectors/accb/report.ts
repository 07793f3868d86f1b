import { isWrite } from "../../../runtime/backends/access.js";
import { kindOf } from "../../execution/origin.js";
import type { Findings } from "../model.js";
import type { Sighting } from "../sighting.js";

/** `local` is in an epoch that was still open when `remote` took its block away. */
export function report(findings: Findings, local: Sighting, remote: Sighting, blockBytes: number): void {
  const shared = local.overlap(remote);
  if (shared > 0) {
    return findings.race(Math.max(local.address, remote.address), shared, local.origin, remote.origin, () => [
      "The later access downgraded the cache block before the earlier one's thread had released anything.",
    ]);
  }
  const [earlier, later] = [local, remote].map(({ origin }) => (isWrite(kindOf(origin)) ? "write" : "read"));
  findings.tell(remote.address, remote.size, local.origin, remote.origin, (element) => ({
    kind: "conflict",
    summary: `${later} of ${element} is not ordered after a ${earlier} in the same ${blockBytes}-byte cache block`,
    steps: [{ origin: local.origin }, { origin: remote.origin }],
    notes: ["These two accesses share no bytes. It is false sharing, unless other accesses to the block race: the hb model can tell."],
  }));
}
