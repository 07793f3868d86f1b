import type { ParsnipConfig } from "./config.js";

/** Whether a ParsnipLine goes to software when it leaves an L1, or only when it leaves the chip (§4.3). */
export class Residence {
  isL1: boolean;
  private checks = 0;
  private blamed = 0;

  constructor(private readonly config: ParsnipConfig) {
    this.isL1 = config.residence === "l1";
  }

  /** A full table has led to a call to software. */
  blameTables(): void {
    if (!this.isL1) this.blamed++;
  }

  /** Software has filled a line that it has filled before. */
  blameRefill(): void {
    if (this.isL1) this.blamed++;
  }

  /** Counts a check, and returns whether the policy has changed. */
  advance(): boolean {
    const { residence, window, windowLimit } = this.config;
    if (residence !== "adaptive" || ++this.checks < window) return false;
    const changes = this.blamed > windowLimit;
    if (changes) this.isL1 = !this.isL1;
    this.checks = this.blamed = 0;
    return changes;
  }
}
