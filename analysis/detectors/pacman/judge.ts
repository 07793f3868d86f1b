// Says why each access was Nacked, and reports those that race with the critical section.
import type { Address } from "../../execution/listener.js";
import type { Names } from "../../execution/names.js";
import type { Findings } from "../model.js";
import { Cause } from "./footprint.js";
import type { Row } from "./sigtable.js";
import type { Step } from "./step.js";

export class Judge {
  /** By line, the number of the last step before it was cleared while any were waiting. */
  private readonly clearedAfter = new Map<number, number>();

  constructor(private readonly names: Names, private readonly findings: Findings, private readonly lineShift: number) {}

  cleared(address: Address, size: number, lastStep: number): void {
    for (let line = address >> this.lineShift; line <= (address + size - 1) >> this.lineShift; line++) this.clearedAfter.set(line, lastStep);
  }

  /** Whether the step has waited so long that its bytes may now be another object's. */
  isOutdated({ address, number }: Step): boolean {
    return this.clearedAfter.size > 0 && number <= (this.clearedAfter.get(address >> this.lineShift) ?? 0);
  }

  /** `isNacked` is false for an access that waits behind another. */
  judge(step: Step, row: Row, isNacked: boolean): Cause {
    const cause = row.footprint.causeFor(step, row.thread);
    if (cause !== Cause.Race) return cause;
    if (this.isOutdated(step)) return Cause.FalseSharing;
    this.tell(step, row, isNacked);
    return cause;
  }

  private tell({ address, size, origin }: Step, { footprint: { racing }, lockedAt }: Row, isNacked: boolean): void {
    const { names } = this;
    this.findings.tell(address, size, racing, origin, (element) => ({
      kind: "stall",
      summary: `${names.accessOf(origin).action} of ${element} by ${names.threadOf(origin)} races with a critical section of ${names.threadOf(racing)}`,
      steps: [{ origin: racing }, { origin }],
      notes: [
        `the section began at ${names.placeOf(lockedAt)}`,
        isNacked ? "Pacman refuses the second access, and its thread stalls" : "Pacman holds the second access back, behind an earlier stall",
        "take the same lock around both",
      ],
    }));
  }
}
