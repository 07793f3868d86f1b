import { kindsConflict } from "../../../runtime/backends/access.js";
import type { Access, Address, Thread } from "../../execution/listener.js";
import { Placement } from "../../machine/placement.js";
import type { Checker, Mechanism } from "../exact/checker.js";
import type { Stamp } from "../exact/stamps.js";
import type { ParsnipConfig } from "./config.js";
import { Counters, Source } from "./counters.js";
import { Handler } from "./handler.js";
import { Hardware } from "./hardware.js";
import type { Shadow } from "./line.js";
import { MetadataMemory } from "./memory.js";
import { Software } from "./software.js";
import { Tables } from "./tables.js";

const TABLE_ENTRY_BYTES = 11;
const BUFFER_ENTRY_BYTES = 17;
const EPOCH_BYTES = 8;

/** Takes each access through the hardware, and through software where that is not enough. */
export class Machine implements Mechanism {
  readonly lineBytes: number;
  readonly counters = new Counters();
  readonly memory: MetadataMemory;
  private readonly software = new Software();
  private readonly placement: Placement;
  private readonly hardware: Hardware;
  private readonly handler: Handler;
  private mostInMemory = 0;

  constructor(private readonly config: ParsnipConfig, private readonly checker: Checker) {
    const { counters, software } = this;
    const tables = new Tables(config.tableEntries);
    this.lineBytes = config.lineBytes;
    this.placement = new Placement(config.cores);
    this.memory = new MetadataMemory(config, tables, software, counters);
    const parts = { config, checker, tables, software, counters, memory: this.memory };
    this.hardware = new Hardware(parts);
    this.handler = new Handler(parts, this.hardware);
  }

  get metadataBytes(): number {
    const { cores, tableEntries, bufferEntries } = this.config;
    return cores * (tableEntries * TABLE_ENTRY_BYTES + bufferEntries * BUFFER_ENTRY_BYTES) + this.mostInMemory;
  }

  access(access: Access, now: Stamp): void {
    const { config, counters, hardware, memory } = this;
    const core = this.placement.run(access.thread);
    const shadow = memory.find(access.address) ?? this.miss(access.address);
    hardware.begin(access.thread, core);
    for (let start = access.address, limit = start + access.size, end: Address; start < limit; start = end) {
      end = shadow.runEnd(start, limit);
      if (access.thread >= config.threadIds || !hardware.provesRaceFree(shadow, start, end, access.writes)) {
        hardware.ask(Source.Software);
        this.handler.check(shadow, start, end, access, now);
      } else if (!access.refused) {
        hardware.record(shadow, start, end, now);
      }
    }
    const { source } = hardware;
    counters.checks[source]++;
    if (source === Source.Software) {
      this.handler.predict(shadow, access);
      memory.callSoftware(core, access.address);
      if (hardware.lackedIndex) memory.residence.blameTables();
    } else if (source !== Source.Capability) {
      counters.cycles += source === Source.LocalTable ? config.localTableCycles : config.remoteTableCycles;
    }
    hardware.encode(shadow.primary);
    hardware.encode(shadow.secondary);
    memory.finish(core, access, shadow);
    this.measure();
  }

  probe(access: Access): void {
    const shadow = this.memory.find(access.address);
    for (let start = access.address, limit = start + access.size, end: Address; shadow !== undefined && start < limit; start = end) {
      end = shadow.runEnd(start, limit);
      const last = shadow.primary.stampAt(start);
      if (last !== undefined && kindsConflict(access.kind, last.kind)) this.checker.check(start, end, last);
      this.checker.check(start, end, shadow.secondary?.stampAt(start));
    }
    this.checker.checkRuns(this.software, access);
    this.memory.finish(this.placement.run(access.thread), access);
  }

  clear(start: Address, end: Address): void {
    this.memory.forEachCached(start, end, (shadow, from, to) => shadow.forget(from, to));
    this.software.clear(start, end);
  }

  copy(start: Address, end: Address, to: Address): void {
    const { memory, software } = this;
    memory.forEachCached(start, end, (shadow, from, until) => software.save(shadow, from, until));
    memory.forEachCached(to, to + end - start, (shadow, from, until) => shadow.forget(from, until));
    software.copy(start, end, to);
    this.measure();
  }

  end(thread: Thread): void {
    this.placement.end(thread);
  }

  private miss(address: Address): Shadow {
    const { software, memory } = this;
    this.counters.misses++;
    const shadow = memory.fill(address);
    if ((software.writeAt(address) ?? software.readsAt(address)) !== undefined) memory.residence.blameRefill();
    return shadow;
  }

  private measure(): void {
    const { writes, reads, maps } = this.software.counts;
    this.mostInMemory = Math.max(this.mostInMemory, this.memory.lines * this.lineBytes + (writes + reads + maps * this.config.cores) * EPOCH_BYTES);
  }
}
