// Whether a write that is no data race matters to one execution of an `if`. The table refuses it either way.
import type { Operand, Thread } from "../../execution/listener.js";
import type { Origin } from "../../execution/origin.js";

/** Another thread's write to an operand, and the branch's use of any operand after it. */
export interface Violation {
  operand: Operand;
  write: Origin;
  use?: Origin;
}

/** What the branch must do after a write, for that to be a finding. */
export const enum Reliance {
  /** Anything but to use a lock, a condition variable or a barrier. */
  Anything,
  /** A use of an operand. */
  Use,
  /** It has written an operand itself, so its test is spent. */
  Nothing,
}

export class Branch {
  private latest: Violation | undefined = undefined;
  private ownStepsThen = 0;
  /** A read has used an operand. It stands unless the branch ends in a checked write or a wait. */
  private reliedOn: Violation | undefined = undefined;

  constructor(readonly thread: Thread, readonly test: Origin, private reliance: Reliance) {}

  demand(reliance: Reliance): void {
    this.reliance = Math.max(this.reliance, reliance);
  }

  /** `ownSteps` counts what its thread has done so far. */
  written(operand: Operand, write: Origin, ownSteps: number): void {
    if (this.reliance === Reliance.Nothing) return;
    if (this.latest === undefined) this.ownStepsThen = ownSteps;
    this.latest = { operand, write };
  }

  testsAgain(writes: boolean): void {
    this.latest = undefined;
    if (writes) this.spend();
    else this.demand(Reliance.Use);
  }

  /** Returns what a write proves at once. */
  uses(use: Origin, writes: boolean): Violation | undefined {
    const violation = this.latest && { ...this.latest, use };
    if (writes) this.spend();
    else this.reliedOn ??= violation;
    return writes ? violation : undefined;
  }

  conclude(ownSteps: number): Violation | undefined {
    return this.reliedOn ?? (this.reliance === Reliance.Anything && ownSteps > this.ownStepsThen ? this.latest : undefined);
  }

  private spend(): void {
    this.latest = this.reliedOn = undefined;
    this.demand(Reliance.Nothing);
  }
}
