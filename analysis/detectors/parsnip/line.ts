import type { Address } from "../../execution/listener.js";
import type { Stamp } from "../exact/stamps.js";
import { type Ref, UNKNOWN } from "./refs.js";
import type { Tables } from "./tables.js";

const seen = new Int32Array(64);

/** A ParsnipLine (§3.3): the primary or the secondary references of one line of data. */
export class ParsnipLine {
  /** In 1:1 mode, where no reference has room for an index. */
  isShort = false;
  /** What the access being checked has done to the line, for the caches. */
  wasRead = false;
  wasWritten = false;
  private readonly refs: Ref[];
  /** For reports, and for what is saved to software. A predicted reference has none. */
  private readonly stamps: (Stamp | undefined)[];
  /** At least the number of distinct references, so that they are seldom counted. */
  private distinct = 1;

  constructor(readonly start: Address, readonly end: Address, private readonly tables: Tables) {
    this.refs = new Array<Ref>(end - start).fill(UNKNOWN);
    this.stamps = new Array<Stamp | undefined>(end - start).fill(undefined);
  }

  refAt(byte: Address): Ref {
    return this.refs[byte - this.start];
  }

  stampAt(byte: Address): Stamp | undefined {
    return this.stamps[byte - this.start];
  }

  /** Where the reference first differs from that of `byte`, or `limit`. */
  runEnd(byte: Address, limit: Address): Address {
    const { refs, stamps, start } = this;
    const first = byte - start;
    let at = first + 1;
    while (at < limit - start && refs[at] === refs[first] && stamps[at] === stamps[first]) at++;
    return start + at;
  }

  set(start: Address, end: Address, ref: Ref, stamp?: Stamp): void {
    const { refs, stamps, tables } = this;
    let changed = 0;
    for (let at = start - this.start; at < end - this.start; at++) {
      stamps[at] = stamp;
      if (refs[at] === ref) continue;
      tables.count(refs[at], -1);
      refs[at] = ref;
      changed++;
    }
    if (changed === 0) return;
    tables.count(ref, changed);
    this.wasWritten = true;
    if (start === this.start || this.refAt(start - 1) !== ref) this.distinct++;
  }

  holdsMoreThan(limit: number): boolean {
    if (this.distinct <= limit) return false;
    const { refs } = this;
    let distinct = 0;
    for (let at = 0; at < refs.length; at++) {
      if (at > 0 && refs[at] === refs[at - 1]) continue;
      seen[distinct] = refs[at];
      let first = 0;
      while (seen[first] !== refs[at]) first++;
      if (first === distinct) distinct++;
    }
    return (this.distinct = distinct) > limit;
  }
}

/** The cached references of one line of data. The secondary ones may be absent, which makes them all `UNKNOWN`. */
export class Shadow {
  secondary: ParsnipLine | undefined = undefined;

  constructor(readonly primary: ParsnipLine) {}

  runEnd(byte: Address, limit: Address): Address {
    return this.primary.runEnd(byte, this.secondary?.runEnd(byte, limit) ?? limit);
  }

  readSecondary(byte: Address): Ref {
    if (this.secondary === undefined) return UNKNOWN;
    this.secondary.wasRead = true;
    return this.secondary.refAt(byte);
  }

  forget(start: Address, end: Address): void {
    this.primary.set(start, end, UNKNOWN);
    this.secondary?.set(start, end, UNKNOWN);
  }
}
