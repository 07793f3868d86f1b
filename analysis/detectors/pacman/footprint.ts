// The exact set beside a signature. The hardware has none: it only serves to say why an access was Nacked.
import { isWrite, kindsConflict } from "../../../runtime/backends/access.js";
import type { Address, Thread } from "../../execution/listener.js";
import { type Origin, kindOf } from "../../execution/origin.js";
import type { Step } from "./step.js";

/** Where several apply, the first counts. */
export const enum Cause {
  Race,
  LockContention,
  /** The same bytes and a write, but both are atomic or an inner release orders them. */
  Synchronized,
  ReadRead,
  FalseSharing,
  /** The section never used the line, which was in its cache from before (§3.3.1, §3.3.2). */
  CacheState,
  Aliasing,
}

/** The latest access of one kind to some bytes. */
interface Use {
  address: Address;
  size: number;
  origin: Origin;
  time: number;
}

export class LineRecord {
  isInSignature = false;
  uses: Use[] = [];
}

export class Footprint {
  /** The section's side of the race, after `causeFor` has found one. */
  racing: Origin = 0.5;
  private readonly lines = new Map<number, LineRecord>();

  constructor(private readonly lineShift: number) {}

  recordOf(line: number): LineRecord {
    let record = this.lines.get(line);
    if (record === undefined) this.lines.set(line, (record = new LineRecord()));
    return record;
  }

  add({ uses }: LineRecord, { address, size, kind, origin, clock, thread }: Step): void {
    const time = size === 0 ? 0 : clock[thread];
    for (let i = uses.length - 1; i >= 0; i--) {
      const use = uses[i];
      if (use.address !== address || use.size !== size || (size > 0 && kindOf(use.origin) !== kind)) continue;
      use.origin = origin;
      use.time = time;
      return;
    }
    uses.push({ address, size, origin, time });
  }

  causeFor({ address, size, kind, clock }: Step, owner: Thread): Cause {
    const record = this.lines.get(address >> this.lineShift);
    if (record === undefined) return Cause.Aliasing;
    let cause: Cause = record.uses.length > 0 ? Cause.FalseSharing : Cause.CacheState;
    for (let i = record.uses.length - 1; i >= 0; i--) {
      const use = record.uses[i];
      const usedAs = kindOf(use.origin);
      if (use.size === 0 || size === 0) {
        if (use.address === address) cause = Cause.LockContention;
      } else if (use.address < address + size && address < use.address + use.size) {
        if (kindsConflict(usedAs, kind) && use.time > (clock[owner] ?? 0)) {
          this.racing = use.origin;
          return Cause.Race;
        }
        cause = Math.min(cause, isWrite(usedAs) || isWrite(kind) ? Cause.Synchronized : Cause.ReadRead);
      }
    }
    return cause;
  }

  forget(address: Address, size: number): void {
    for (let line = address >> this.lineShift; line <= (address + size - 1) >> this.lineShift; line++) {
      const record = this.lines.get(line);
      if (record !== undefined) record.uses = record.uses.filter((use) => use.address >= address + size || use.address + use.size <= address);
    }
  }

  clear(): void {
    this.lines.clear();
  }
}
