// What the exact models share: vector clocks, the order check, and all that is not a plain access.
import { type Time, isWrite } from "../../../runtime/backends/access.js";
import type { Access, Address, Listener, Thread } from "../../execution/listener.js";
import { VectorClocks } from "../../execution/vector-clocks.js";
import type { Findings } from "../model.js";
import { type Histories, ReadMap } from "./histories.js";
import { Races } from "./races.js";
import { SideTable, isCovered } from "./side-table.js";
import { type Stamp, Stamps } from "./stamps.js";

/** A design's own history, which is of plain accesses alone. */
export interface Mechanism {
  readonly lineBytes?: number;
  /** Checks a plain access, and records it unless it is refused. */
  access(access: Access, stamp: Stamp): void;
  /** Checks an atomic access, and records nothing. */
  probe(access: Access): void;
  clear(start: Address, end: Address): void;
  copy(start: Address, end: Address, to: Address): void;
  end?(thread: Thread): void;
}

export class Checker {
  private readonly clocks = new VectorClocks();
  private readonly stamps = new Stamps();
  private readonly races: Races;
  private readonly side: SideTable;
  /** Of the access being checked. */
  private clock: readonly Time[] = [];
  private entersHistory = false;

  /** With `reportsReadsOnce`, a read that a plain write has raced with is not held against later writes. */
  constructor(findings: Findings, private readonly reportsReadsOnce = false) {
    this.races = new Races(findings);
    this.side = new SideTable(this.races);
  }

  /** Whether an epoch happens before the access being checked. */
  covers(thread: Thread, time: Time): boolean {
    return thread < this.clock.length && time <= this.clock[thread];
  }

  /** Reports a conflicting access to these bytes unless it is ordered. Returns whether it is. */
  check(start: Address, end: Address, past: Stamp | undefined): boolean {
    if (past === undefined || isCovered(past, this.clock)) return true;
    for (let byte = start; byte < end; byte++) this.races.add(byte, past);
    if (this.entersHistory) this.side.keep(start, end, past, this.reportsReadsOnce && !isWrite(past.kind));
    return false;
  }

  /** Checks against the whole history of a run. Returns whether it is race free. */
  checkRun(histories: Histories, start: Address, end: Address, writes: boolean): boolean {
    let isFree = this.check(start, end, histories.writeAt(start));
    if (!writes) return isFree;
    const reads = histories.readsAt(start);
    if (!(reads instanceof ReadMap)) return this.check(start, end, reads) && isFree;
    for (const read of reads.stamps) isFree = this.check(start, end, read) && isFree;
    return isFree;
  }

  checkRuns(histories: Histories, { address, size, writes }: Access): void {
    for (let start = address, end: Address; start < address + size; start = end) {
      this.checkRun(histories, start, (end = histories.runEnd(start, address + size)), writes);
    }
  }

  listenerFor(mechanism: Mechanism): Listener {
    const { clocks, races, side } = this;
    return {
      lineBytes: mechanism.lineBytes,
      access: (access) => {
        mechanism.access(access, this.begin(access, !access.refused));
        races.report(access);
      },
      atomic: (access) => {
        const stamp = this.begin(access, false);
        mechanism.probe(access);
        if (!access.refused) side.keep(access.address, access.address + access.size, stamp);
        races.report(access);
      },
      restore: (access, time) => side.keep(access.address, access.address + access.size, this.stamps.of(access, time)),
      acquire: (thread, sync) => clocks.acquire(thread, sync),
      release: (thread, sync, _, replaces) => clocks.release(thread, sync, replaces),
      forget: (sync) => clocks.forget(sync),
      end: (thread) => mechanism.end?.(thread),
      clear(address, size) {
        side.clear(address, address + size);
        mechanism.clear(address, address + size);
      },
      copy(from, to, size) {
        side.copy(from, from + size, to);
        mechanism.copy(from, from + size, to);
      },
    };
  }

  private begin(access: Access, entersHistory: boolean): Stamp {
    const { thread, unacquired } = access;
    this.entersHistory = entersHistory;
    this.clock = unacquired === undefined ? this.clocks.of(thread) : this.clocks.after(thread, unacquired);
    this.side.check(access, this.clock);
    return this.stamps.of(access, this.clock[thread]);
  }
}
