// The barriers of Table 3. R alone gives the ownership state: nothing is unowned, an epoch of t is Excl(t), and a map
// is Shared by the threads in it. A write also sets R, so every access happens before an epoch in R (Invariant 2).
import type { Access, Address } from "../../execution/listener.js";
import type { Checker, Mechanism } from "../exact/checker.js";
import { Histories, ReadMap } from "../exact/histories.js";
import type { Stamp } from "../exact/stamps.js";
import type { FibConfig } from "./config.js";
import { SerialMode } from "./serial.js";

/** The columns of Table 4, from the cheapest. */
export const enum Transition {
  PureLocal,
  Local,
  First,
  Serial,
  Fence,
  ExclToExcl,
  ExclToShared,
  MultipleConflict,
}

const EPOCH_BYTES = 4;
const MAP_BYTES = 32 * EPOCH_BYTES;

export class Protocol implements Mechanism {
  /** Accesses, by `Transition`. */
  readonly transitions = [0, 0, 0, 0, 0, 0, 0, 0];
  /** Asked of other threads by multiple-conflict transitions. */
  acks = 0;
  atomics = 0;
  mostBytes = 0;
  private readonly histories = new Histories();
  private readonly serial: SerialMode | undefined;
  private acksOfAccess = 0;

  constructor(private readonly config: FibConfig, private readonly checker: Checker) {
    this.serial = config.adapt ? new SerialMode(config.serialThreshold) : undefined;
  }

  access(access: Access, now: Stamp): void {
    const limit = access.address + access.size;
    let costliest = Transition.PureLocal;
    this.acksOfAccess = 0;
    for (let start = access.address, end: Address; start < limit; start = end) {
      end = this.histories.runEnd(start, limit);
      costliest = Math.max(costliest, this.barrier(start, end, access, now));
    }
    this.transitions[costliest]++;
    this.acks += this.acksOfAccess;
    if (costliest > Transition.Local) this.measure();
  }

  probe(access: Access): void {
    this.atomics++;
    this.checker.checkRuns(this.histories, access);
  }

  clear(start: Address, end: Address): void {
    this.histories.clear(start, end);
    this.serial?.clear(start, end);
  }

  copy(start: Address, end: Address, to: Address): void {
    this.histories.copy(start, end, to);
    this.serial?.clear(to, to + end - start);
    this.measure();
  }

  private barrier(start: Address, end: Address, access: Access, now: Stamp): Transition {
    const reads = this.histories.readsAt(start);
    if (reads instanceof ReadMap) return access.writes ? this.writeShared(start, end, access, now, reads) : this.readShared(start, end, access, now, reads);
    if (reads !== undefined && reads.thread !== now.thread) return this.checkAndTransfer(start, end, access, now, reads);
    const last = access.writes ? this.histories.writeAt(start) : reads;
    // Also in the same epoch, where it changes only the site that a report would name.
    if (!access.refused) this.own(start, end, access, now);
    if (reads === undefined) return Transition.First;
    if (last?.thread === now.thread && last.time === now.time) return Transition.PureLocal;
    return this.serial?.has(start) ? Transition.Serial : Transition.Local;
  }

  private readShared(start: Address, end: Address, { refused }: Access, now: Stamp, readers: ReadMap): Transition {
    const own = readers.get(now.thread);
    if (!refused && own !== now) this.histories.addRead(start, end, now);
    if (own !== undefined) return own.time === now.time ? Transition.PureLocal : Transition.Local;
    this.checker.check(start, end, this.histories.writeAt(start));
    return Transition.Fence;
  }

  private writeShared(start: Address, end: Address, access: Access, now: Stamp, readers: ReadMap): Transition {
    this.acksOfAccess = Math.max(this.acksOfAccess, readers.stamps.length - Number(readers.get(now.thread) !== undefined));
    this.checker.checkRun(this.histories, start, end, true);
    if (access.refused) return Transition.MultipleConflict;
    this.own(start, end, access, now);
    this.serial?.countConflict(start, true);
    return Transition.MultipleConflict;
  }

  /** §5.3: what the owner does when asked, or what the thread does for itself in Serial mode. */
  private checkAndTransfer(start: Address, end: Address, access: Access, now: Stamp, owner: Stamp): Transition {
    const { checker, histories, serial } = this;
    const isOrdered = checker.covers(owner.thread, owner.time);
    if (!isOrdered) checker.checkRun(histories, start, end, access.writes);
    const shares = !access.writes && (!isOrdered || (this.config.share && histories.writeAt(start)?.thread !== now.thread));
    const isSerial = serial?.has(start) === true;
    if (!access.refused) {
      if (shares) histories.addRead(start, end, now);
      else this.own(start, end, access, now);
      if (!isSerial) serial?.countConflict(start, !shares);
      else if (shares) serial.leave(start);
    }
    return isSerial ? Transition.Serial : shares ? Transition.ExclToShared : Transition.ExclToExcl;
  }

  private own(start: Address, end: Address, { writes }: Access, now: Stamp): void {
    this.histories.setReads(start, end, now);
    if (writes) this.histories.setWrite(start, end, now);
  }

  /** A history is two words, and two more with a conflict counter (§7.1.1, §7.3). */
  private measure(): void {
    const { reads, maps } = this.histories.counts;
    this.mostBytes = Math.max(this.mostBytes, reads * (this.config.adapt ? 4 : 2) * EPOCH_BYTES + maps * MAP_BYTES);
  }
}
