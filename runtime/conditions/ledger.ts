// What one host has done to one region, as far as conditions care.
import type { Region } from "../region.js";

/** Places share a stamp with those a multiple of 1 KiB away, which can only make a reading look stale too soon. */
const STAMPS = 256;

/** Orders this host's readings and writes. */
let moment = 0;

export const nextMoment = (): number => ++moment;

export class Ledger {
  /** How many readings of the region open watches have. */
  watched = 0;
  private stamps: Float64Array | undefined = undefined;
  private allTouchedAt = 0;

  /** From now on, remembers what the host touches. */
  open(): void {
    this.stamps ??= new Float64Array(STAMPS);
  }

  /** The host writes these bytes, or in some other way stops counting on what it read there. */
  touch(start: number, end: number): void {
    const { stamps } = this;
    if (stamps === undefined) return;
    if (end - start >= 4 * STAMPS) return this.touchAll();
    for (let byte = start - (start & 3); byte < end; byte += 4) stamps[(byte >> 2) & (STAMPS - 1)] = moment;
  }

  touchAll(): void {
    this.allTouchedAt = moment;
  }

  isTouchedSince(since: number, start: number, end: number): boolean {
    return Math.max(this.allTouchedAt, this.stamps![(start >> 2) & (STAMPS - 1)], this.stamps![((end - 1) >> 2) & (STAMPS - 1)]) >= since;
  }
}

const ledgers = new WeakMap<Region, Ledger>();

export function ledgerOf(region: Region): Ledger {
  let ledger = ledgers.get(region);
  if (ledger === undefined) ledgers.set(region, (ledger = new Ledger()));
  return ledger;
}
