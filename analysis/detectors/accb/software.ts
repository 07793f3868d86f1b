// The AccessedBefore algorithm (Table 2), and the checks that AccB++ lets it skip.
import type { Line } from "../../../runtime/backends/machine/cache.js";
import { Coherence, type Core } from "../../../runtime/backends/machine/hierarchy.js";
import type { Access, Address, Listener, Thread } from "../../execution/listener.js";
import type { L1Config } from "../../machine/caches.js";
import { Placement } from "../../machine/placement.js";
import type { Findings } from "../model.js";
import { type Block, Hardware } from "./hardware.js";
import { type Entry, LocalTable } from "./local-table.js";
import { report } from "./report.js";

export interface AccbConfig extends L1Config {
  plus: boolean;
  victimBlocks: number;
}

class Counts {
  epochs = 0;
  stateChecks = 0;
  lookups = 0;
  updates = 0;
  entries = 0;
  mostEntries = 0;
  writeRead = 0;
  writeWrite = 0;
  readWrite = 0;
  notPresent = 0;
}

export class Software implements Listener {
  readonly lineBytes: number;
  readonly counts = new Counts();
  readonly hardware: Hardware;
  readonly placement: Placement;
  private readonly tables = new Map<Thread, LocalTable>();
  private liveEntries = 0;

  constructor(private readonly config: AccbConfig, private readonly findings: Findings, private readonly isLockOrBarrier: (address: Address) => boolean) {
    this.lineBytes = config.lineBytes;
    this.hardware = new Hardware(config, config.plus ? config.victimBlocks : 0);
    this.placement = new Placement(config.cores, (core, from) => {
      this.checkDowngraded(this.tables.get(from)!);
      this.hardware.gangClear(core);
    });
  }

  access(access: Access): void {
    const { hardware, counts } = this;
    const { writes } = access;
    const table = this.enter(access.thread);
    const line = access.address >> hardware.caches.lineShift;
    const block = this.stateCheck(table.core, line);
    if (block !== undefined && hardware.isMarked(table.core, block, writes)) return void hardware.access(table.core, access);

    const entry = this.lookUp(table, line, block) ?? this.add(table, line);
    if (writes || entry.expected !== Coherence.Modified) {
      entry.expected = writes ? Coherence.Modified : Coherence.Shared;
      entry.take(access);
      counts.updates++;
    }
    const filled = hardware.access(table.core, access);
    if (this.config.plus) hardware.mark(table.core, filled, writes);
  }

  /** It is not recorded, but it may fetch a block again, so a downgrade must be looked for first. */
  atomic(access: Access): void {
    if (this.isLockOrBarrier(access.address)) return;
    const table = this.enter(access.thread);
    const line = access.address >> this.hardware.caches.lineShift;
    this.lookUp(table, line, this.stateCheck(table.core, line));
    this.hardware.access(table.core, access);
  }

  /** Ends the epoch. */
  release(thread: Thread): void {
    const table = this.tables.get(thread);
    if (table === undefined || table.size === 0) return;
    for (let index = 0; index < table.size; index++) {
      const entry = table.entries[index];
      this.check(entry, this.stateCheck(table.core, entry.line));
    }
    this.counts.epochs++;
    this.counts.lookups += table.size;
    this.liveEntries -= table.size;
    table.clear();
    if (this.placement.threadOn(table.core) === thread) this.hardware.gangClear(table.core);
  }

  end(thread: Thread): void {
    this.placement.end(thread);
    this.tables.delete(thread);
  }

  clear(address: Address, size: number): void {
    const { hardware } = this;
    const { lineShift } = hardware.caches;
    for (const table of this.tables.values()) {
      for (let line = address >> lineShift; table.size > 0 && line <= (address + size - 1) >> lineShift; line++) {
        const entry = table.find(line);
        if (entry === undefined) continue;
        const block = hardware.stateCheck(table.core, line);
        this.check(entry, block);
        abandon(entry, block);
      }
    }
  }

  /** Ends the epochs that the trace left open. */
  finish(): void {
    for (const thread of this.tables.keys()) this.release(thread);
  }

  private enter(thread: Thread): LocalTable {
    const core = this.placement.run(thread);
    let table = this.tables.get(thread);
    if (table === undefined) this.tables.set(thread, (table = new LocalTable(core)));
    this.checkDowngraded(table);
    return table;
  }

  private checkDowngraded(table: LocalTable): void {
    const { core } = table;
    for (let line: Line | undefined; (line = this.hardware.takeDowngraded(core)) !== undefined;) this.lookUp(table, line, this.stateCheck(core, line));
  }

  private stateCheck(core: Core, line: Line): Block | undefined {
    this.counts.stateChecks++;
    return this.hardware.stateCheck(core, line);
  }

  private lookUp(table: LocalTable, line: Line, block: Block | undefined): Entry | undefined {
    this.counts.lookups++;
    const entry = table.find(line);
    if (entry !== undefined) this.check(entry, block);
    return entry;
  }

  private add(table: LocalTable, line: Line): Entry {
    this.counts.entries++;
    this.counts.mostEntries = Math.max(this.counts.mostEntries, ++this.liveEntries);
    return table.add(line);
  }

  /** Table 1. A block that is valid and has been downgraded is Shared. */
  private check(entry: Entry, block: Block | undefined): void {
    const { counts } = this;
    if (entry.expected === Coherence.Invalid) return;
    if (block === undefined) {
      counts.notPresent++;
      return abandon(entry, block);
    }
    const wasWritten = entry.expected === Coherence.Modified;
    if (block.isValid && (!wasWritten || block.downgrader.size === 0)) return;
    if (block.isValid) counts.writeRead++;
    else if (wasWritten) counts.writeWrite++;
    else counts.readWrite++;
    report(this.findings, entry, block.downgrader, this.lineBytes);
    abandon(entry, block);
  }
}

/** The next access to the block starts afresh. */
function abandon(entry: Entry, block: Block | undefined): void {
  entry.expected = Coherence.Invalid;
  if (block !== undefined) block.readIn = block.writtenIn = 0;
}
