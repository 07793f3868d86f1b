// The controller of the watch table (§6.2). A Watch leaves no copy of its line in another cache, and a Nack brings none,
// so every other thread's access to a watched line comes to the table.
import { kindsConflict } from "../../../runtime/backends/access.js";
import { type Access, type Address, type Listener, type Operand, Role, type Sync, type Thread } from "../../execution/listener.js";
import { type Origin, kindOf, recordedThreadOf, siteOf } from "../../execution/origin.js";
import type { Survey } from "../../execution/survey.js";
import { Branch, Reliance } from "./branch.js";
import type { HwIfConfig } from "./parameters.js";
import { PastWrites } from "./past-writes.js";
import type { Report } from "./report.js";
import { Entry, WatchTable } from "./table.js";
import { Timing } from "./timing.js";

/** Why a request was Nacked. Where several apply, the first counts. */
export const enum Cause {
  Write,
  Read,
  FalseSharing,
  OtherWatch,
  None,
}

class Processor {
  /** Its plain accesses, and its uses of flags and messages, so far. */
  steps = 0;
  /** The number of the last access, by any thread, before its latest release. */
  releasedAfter = 0;
}

export class Controller implements Listener {
  readonly lineBytes: number;
  readonly table: WatchTable;
  readonly timing: Timing;
  /** By `Cause`. */
  readonly nacks: number[] = new Array<number>(Cause.None).fill(0);
  readonly counts = { branches: 0, operands: 0, cutShort: 0, waits: 0 };
  private readonly lineShift: number;
  private readonly pastWrites: PastWrites;
  private readonly branches = new Map<number, Branch>();
  private readonly processors: (Processor | undefined)[] = [];
  private readonly retests = new Map<number, Set<number>>();
  private readonly holders = new Map<Address, Thread>();
  private lastAccess = 0;

  constructor(private readonly config: HwIfConfig, private readonly survey: Survey, private readonly report: Report) {
    this.lineBytes = config.lineBytes;
    this.lineShift = Math.log2(config.lineBytes);
    this.table = new WatchTable(config.watchEntries);
    this.timing = new Timing(config);
    this.pastWrites = new PastWrites(survey.testedLines);
  }

  watch(operand: Operand): void {
    const { thread, address } = operand;
    const branch = this.branchOf(operand);
    const entry = new Entry(address >> this.lineShift, operand, branch, this.holders.get(address) === thread);
    // Other threads are meant to change a lock or a barrier.
    if ((this.survey.atomicCells.get(address)?.role ?? Role.Flag) !== Role.Flag) branch.demand(Reliance.Use);
    const rival = this.table.entries.find((other) => other.line === entry.line && other.branch.thread !== thread);
    if (rival !== undefined) this.nack(thread, rival.branch, Cause.OtherWatch);
    this.table.add(entry);
    this.timing.watch(thread, address);
    this.counts.operands++;

    const write = this.pastWrites.since(operand);
    if (write === undefined || recordedThreadOf(write.origin) === recordedThreadOf(operand.test)) return;
    this.nacks[Cause.Write]++;
    this.written(entry, write.origin, write.number < operand.lastRead);
  }

  unwatch(number: number, waits: boolean): void {
    const branch = this.branches.get(number);
    if (branch === undefined) return;
    this.timing.issue(branch.thread);
    if (waits) {
      this.counts.waits++;
      branch.testsAgain(true);
    }
    this.close(number, branch);
    if (this.config.nesting === "flat") this.counts.cutShort += this.closeAll(branch.thread);
  }

  retest(testSite: number, site: number): void {
    this.retests.set(testSite, (this.retests.get(testSite) ?? new Set<number>()).add(site));
  }

  access(access: Access): void {
    this.processorOf(access.thread).steps++;
    this.request(access);
  }

  atomic(access: Access): void {
    this.request(access);
  }

  acquire(thread: Thread, sync: Sync): void {
    this.synchronized(thread, sync);
  }

  release(thread: Thread, sync: Sync): void {
    this.synchronized(thread, sync);
    this.processorOf(thread).releasedAfter = this.lastAccess;
  }

  lock(thread: Thread, { address }: Sync): void {
    this.holders.set(address, thread);
  }

  unlock(_: Thread, { address }: Sync): void {
    this.holders.delete(address);
  }

  end(thread: Thread): void {
    this.closeAll(thread);
    this.timing.end(thread);
  }

  clear(address: Address, size: number): void {
    this.pastWrites.clear(address, size);
    if (this.table.entries.length > 0) this.table.remove((entry) => entry.overlaps(address, size));
  }

  /** Closes the open branches of a thread, or of all, and counts them. */
  closeAll(thread?: Thread): number {
    const before = this.branches.size;
    for (const [number, branch] of this.branches) if (thread === undefined || branch.thread === thread) this.close(number, branch);
    return before - this.branches.size;
  }

  private branchOf({ branch: number, thread, test, goesOn }: Operand): Branch {
    const known = this.branches.get(number);
    if (known?.test === test) return known;
    // Its worker was terminated, and another has the number.
    if (known !== undefined) this.close(number, known);
    const branch = new Branch(thread, test, goesOn ? Reliance.Use : Reliance.Anything);
    this.branches.set(number, branch);
    this.counts.branches++;
    return branch;
  }

  private close(number: number, branch: Branch): void {
    const violation = branch.conclude(this.processorOf(branch.thread).steps);
    if (violation !== undefined) this.report.written(violation, false);
    this.branches.delete(number);
    this.table.remove((entry) => entry.branch === branch);
    this.timing.release(branch);
  }

  /** A clause that only unlocks or waits does not act on its condition. */
  private synchronized(thread: Thread, { role }: Sync): void {
    if (role === Role.Flag || role === Role.Message) this.processorOf(thread).steps++;
  }

  private request(access: Access): void {
    const { thread, address, writes } = access;
    this.lastAccess = access.number;
    this.timing.access(thread, address, writes);
    if (writes) this.pastWrites.add(access);
    if (this.table.mayHold(address >> this.lineShift)) this.lookUp(access);
  }

  private lookUp(access: Access): void {
    const { thread, address, size, writes, origin } = access;
    let cause = Cause.None;
    let nacking: Branch | undefined;
    for (const entry of this.table.entries) {
      if (entry.line !== address >> this.lineShift) continue;
      const overlaps = entry.overlaps(address, size);
      if (entry.branch.thread === thread) {
        if (overlaps) this.used(entry, access);
        continue;
      }
      nacking ??= entry.branch;
      cause = Math.min(cause, !overlaps ? Cause.FalseSharing : writes ? Cause.Write : Cause.Read);
      if (overlaps && writes) this.written(entry, origin, false);
      else if (overlaps && this.racesWith(entry, entry.ownWrite, entry.ownWriteNumber, origin)) this.report.readEarly(entry.operand, entry.ownWrite, origin);
    }
    if (nacking !== undefined) this.nack(thread, nacking, cause);
  }

  private nack(thread: Thread, branch: Branch, cause: Cause): void {
    this.nacks[cause]++;
    this.timing.nack(thread, branch);
  }

  /** With `isTorn`, the write came between two reads by the condition itself (Figure 7b). */
  private written(entry: Entry, write: Origin, isTorn: boolean): void {
    const { operand, branch } = entry;
    const isRace = operand.wasRead && this.racesWith(entry, operand.read, operand.firstRead, write);
    if (isRace || isTorn || this.config.everyWrite) this.report.written({ operand, write }, isRace);
    else if (!entry.isHeldLock) branch.written(operand, write, this.processorOf(branch.thread).steps);
  }

  private used(entry: Entry, { address, size, origin, number, writes }: Access): void {
    const { branch, operand } = entry;
    if (writes && address <= operand.address && address + size >= operand.address + operand.size) {
      entry.ownWrite = origin;
      entry.ownWriteNumber = number;
    }
    if (this.retests.get(siteOf(branch.test))?.has(siteOf(origin))) return branch.testsAgain(writes);
    const violation = branch.uses(origin, writes);
    if (violation !== undefined) this.report.written(violation, false);
  }

  /** Nothing can be ordered after an access of the owner's until the owner has released. */
  private racesWith({ branch }: Entry, own: Origin, ownNumber: number, remote: Origin): boolean {
    return this.processorOf(branch.thread).releasedAfter < ownNumber && kindsConflict(kindOf(own), kindOf(remote));
  }

  private processorOf(thread: Thread): Processor {
    return (this.processors[thread] ??= new Processor());
  }
}
