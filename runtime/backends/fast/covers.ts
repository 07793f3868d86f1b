// FastTrack's same-epoch rule, for long stretches. Once a thread has recorded a write to some bytes, whatever conflicts with
// its further accesses to them in that epoch conflicts with that write, so those need no check and no mark. A recorded read
// does the same for further reads.
import { type AccessKind, READ, WRITE } from "../access.js";
import type { Owner } from "./owner.js";

/** The bytes `[start, end)`. */
export class Stretch {
  start = 0;
  end = 0;

  has(byte: number): boolean {
    return byte >= this.start && byte < this.end;
  }

  set(start: number, end: number): void {
    this.start = start;
    this.end = end;
  }
}

/** What the running thread has recorded of one kind: the stretch that it is adding to, and the longest before that. */
class Cover {
  readonly latest = new Stretch();
  readonly longest = new Stretch();

  add(start: number, end: number): void {
    const { latest, longest } = this;
    if (start <= latest.end && end >= latest.start) return latest.set(Math.min(start, latest.start), Math.max(end, latest.end));
    if (latest.end - latest.start > longest.end - longest.start) longest.set(latest.start, latest.end);
    latest.set(start, end);
  }

  around(byte: number): Stretch | undefined {
    return this.latest.has(byte) ? this.latest : this.longest.has(byte) ? this.longest : undefined;
  }

  clear(): void {
    this.latest.set(0, 0);
    this.longest.set(0, 0);
  }
}

/** One host's covers in one region. */
export class Covers {
  private readonly written = new Cover();
  private readonly read = new Cover();
  private period = -1;

  constructor(private readonly owner: Owner) {}

  add(start: number, end: number, kind: AccessKind): void {
    if (this.period !== this.owner.period) {
      this.written.clear();
      this.read.clear();
      this.period = this.owner.period;
    }
    if (kind === WRITE) this.written.add(start, end);
    else if (kind === READ) this.read.add(start, end);
  }

  /** A stretch that has `byte`, and in which accesses of this kind need no check. */
  around(byte: number, kind: AccessKind): Stretch | undefined {
    if (this.period !== this.owner.period) return undefined;
    return this.written.around(byte) ?? (kind === READ ? this.read.around(byte) : undefined);
  }
}
