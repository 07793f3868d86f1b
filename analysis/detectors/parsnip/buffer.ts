import type { Address } from "../../execution/listener.js";
import type { Stamp } from "../exact/stamps.js";

/** One core's coalescing epoch store buffer (§4.1). */
export class EpochStoreBuffer {
  private readonly starts: Address[] = [];
  private readonly ends: Address[] = [];
  private readonly stamps: Stamp[] = [];
  private size = 0;

  constructor(private readonly capacity: number) {}

  /** Returns whether that filled it, so that software has had to drain it. */
  insert(start: Address, end: Address, stamp: Stamp): boolean {
    const { starts, ends, stamps } = this;
    let at = 0;
    while (at < this.size && !(starts[at] === start && ends[at] === end && stamps[at].kind === stamp.kind && stamps[at].thread === stamp.thread)) at++;
    starts[at] = start;
    ends[at] = end;
    stamps[at] = stamp;
    if (at < this.size || ++this.size < this.capacity) return false;
    this.size = 0;
    return true;
  }

  holds(start: Address, end: Address, stamp: Stamp): boolean {
    for (let at = 0; at < this.size; at++) if (this.stamps[at] === stamp && this.starts[at] <= start && end <= this.ends[at]) return true;
    return false;
  }
}
