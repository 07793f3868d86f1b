// The extended coherence protocol (§4.3).
import type { Line } from "../../../runtime/backends/machine/cache.js";
import { Coherence, type Core, DATA } from "../../../runtime/backends/machine/hierarchy.js";
import type { Access, Address, Thread } from "../../execution/listener.js";
import { Caches, type L1Config } from "../../machine/caches.js";
import { Placement } from "../../machine/placement.js";
import type { Findings } from "../model.js";
import { type AccessBits, Cache } from "./cache.js";
import { Counts } from "./counts.js";
import { GlobalTable } from "./global-table.js";
import { type Bits, LocalBits, bitsOf } from "./local-bits.js";

class Region {
  /** In the cache or evicted, so this is also the thread's local table. */
  readonly lines: LocalBits[] = [];
  isActive = false;
  hasRaised = false;
  outOfCache = false;

  constructor(readonly core: Core) {}
}

export class Protocol {
  readonly counts = new Counts();
  readonly table = new GlobalTable();
  readonly caches: Caches;
  readonly placement: Placement;
  readonly cores: Cache[];
  private readonly regions: (Region | undefined)[] = [];
  private readonly spare: LocalBits[] = [];
  private hasMissed = false;

  constructor(private readonly config: L1Config, private readonly findings: Findings) {
    this.caches = Caches.withoutL2(config, {
      granted: () => void (this.hasMissed = true),
      downgraded: (core, line, _, state) => void (this.cores[core].find(line)!.isValid = state !== Coherence.Invalid),
      leftCore: (core, line) => this.cores[core].evict(this.cores[core].find(line)!),
    });
    this.placement = new Placement(config.cores);
    this.cores = Array.from({ length: config.cores }, () => new Cache(config, (local) => this.save(local)));
  }

  /** Has the thread run, and returns its core. */
  schedule(thread: Thread): Core {
    const core = this.placement.run(thread);
    const cache = this.cores[core];
    if (cache.thread !== thread) this.switchContext(core, thread);
    return core;
  }

  /** An access of a singleton region is checked, and sets no bits. */
  access(core: Core, access: Access, isSingleton: boolean): void {
    const { thread, address, writes } = access;
    const cache = this.cores[core];
    const region = (this.regions[thread] ??= new Region(core));
    const line = address >> this.caches.lineShift;
    const bits = bitsOf(address & (this.config.lineBytes - 1), access.size);
    this.counts.accesses++;
    if (!isSingleton && !region.isActive) this.begin(region);

    this.hasMissed = false;
    this.caches.access(core, address, writes);
    const way = cache.fill(line);
    if (way.local === undefined && region.outOfCache) this.restore(cache, way);
    if (this.hasMissed) this.collectReplies(core, way, writes);

    if (way.conflictsWith(bits, writes)) return this.raise(region, access, bits);
    if (isSingleton || access.refused) return;
    if (way.local === undefined) {
      region.lines.push((way.local = (this.spare.pop() ?? new LocalBits()).start(thread, line)));
      cache.list(way);
    }
    way.local.set(bits, writes, access.origin);
  }

  endRegion(thread: Thread): void {
    const region = this.regions[thread];
    if (!region?.isActive) return;
    const { counts } = this;
    const linesBefore = counts.messageLines;
    let readsMemory = false;
    for (let local = region.lines.pop(); local !== undefined; local = region.lines.pop()) {
      const way = this.cores[region.core].find(local.line);
      if (way?.local === local) way.local = undefined;
      else readsMemory = this.table.take(thread, local.line)!.supplied || readsMemory;
      if (local.supplied) this.announceEnd(local);
      this.spare.push(local);
    }
    if (counts.messageLines > linesBefore) counts.messages++;
    if (readsMemory) counts.messagesFromMemory++;
    region.isActive = region.hasRaised = region.outOfCache = false;
  }

  clear(address: Address, size: number): void {
    const { lineBytes } = this.config;
    for (let at = address, end = address + size, count: number; at < end; at += count) {
      const offset = at & (lineBytes - 1);
      const line = at >> this.caches.lineShift;
      const bits = bitsOf(offset, (count = Math.min(end - at, lineBytes - offset)));
      for (const local of this.table.at(line)) local.clear(bits);
      for (const cache of this.cores) {
        const way = cache.find(line);
        if (way === undefined) continue;
        way.local?.clear(bits);
        way.remoteRead &= ~bits;
        way.remoteWrite &= ~bits;
      }
    }
  }

  private begin(region: Region): void {
    region.isActive = true;
    this.counts.regions++;
  }

  /** §4.5. A line that lost its bits must also go, or the next thread would hit on it and never learn of them. */
  private switchContext(core: Core, thread: Thread): void {
    this.cores[core].switchTo(thread, ({ line }) => this.caches.hierarchy.surrender(core, line, DATA, Coherence.Invalid));
  }

  private save(local: LocalBits): void {
    this.table.save(local);
    this.regions[local.thread]!.outOfCache = true;
    this.counts.evictions++;
  }

  private restore(cache: Cache, way: AccessBits): void {
    if ((way.local = this.table.take(cache.thread, way.line)) === undefined) return;
    cache.list(way);
    this.counts.localLookups++;
  }

  /** Every other cache answers a miss, even if its line is invalid, and so does the global table. */
  private collectReplies(core: Core, way: AccessBits, writes: boolean): void {
    const { line } = way;
    const saved = this.table.at(line);
    let othersRead: Bits = 0;
    for (let other = 0; other < this.cores.length; other++) {
      const local = other === core ? undefined : this.cores[other].find(line)?.local;
      if (local !== undefined) othersRead |= this.supply(local, way, writes);
    }
    for (const local of saved) othersRead |= this.supply(local, way, writes);
    if (saved.length > 0) this.counts.remoteLookups++;
    if ((way.remoteRead | way.remoteWrite) !== 0) this.cores[core].list(way);
    // From Exclusive it could write without asking for the read bits.
    if (!writes && othersRead !== 0) this.caches.hierarchy.surrender(core, line, DATA, Coherence.Shared);
  }

  /** Returns the supplier's read bits, of which a reader learns only whether there are any. */
  private supply(local: LocalBits, requester: AccessBits, writes: boolean): Bits {
    const read = writes ? local.read : 0;
    if ((read | local.write) === 0) return local.read;
    requester.remoteRead |= read;
    requester.remoteWrite |= local.write;
    local.supplied = true;
    if (writes) this.counts.invalidationVectors += 2;
    else this.counts.readReplyVectors++;
    return local.read;
  }

  /** One line of an end-of-region message, at each cache that receives it. */
  private announceEnd({ thread, line, read, write }: LocalBits): void {
    const { hierarchy } = this.caches;
    this.counts.messageLines++;
    for (let core = 0; core < this.cores.length; core++) {
      const way = this.cores[core].thread === thread ? undefined : this.cores[core].find(line);
      if (way === undefined) continue;
      way.remoteWrite &= ~write;
      if ((way.remoteRead & read) === 0) continue;
      way.remoteRead &= ~read;
      // A third region may have read the same bytes, so the next write must ask again.
      if (hierarchy.stateOf(core, line, DATA) < Coherence.Exclusive) continue;
      hierarchy.surrender(core, line, DATA, Coherence.Shared);
      this.counts.downgrades++;
    }
  }

  /** The remote bits have decided. Only the report looks for the accesses behind them. */
  private raise(region: Region, { thread, address, writes, origin }: Access, bits: Bits): void {
    this.counts.exceptions++;
    if (region.isActive && !region.hasRaised) this.counts.violatingRegions++;
    region.hasRaised = region.isActive;
    const line = address >> this.caches.lineShift;
    for (const local of this.localBitsAt(line)) {
      if (local.thread === thread) continue;
      local.forEachConflict(bits, writes, (earlier, shared) => {
        for (let offset = 0; offset < this.config.lineBytes; offset++) {
          const start = offset;
          while (offset < 32 && ((shared >>> offset) & 1) !== 0) offset++;
          if (offset > start) this.findings.race((line << this.caches.lineShift) + start, offset - start, earlier, origin, notes);
        }
      });
    }
  }

  private localBitsAt(line: Line): LocalBits[] {
    return [...this.cores.flatMap((cache) => cache.find(line)?.local ?? []), ...this.table.at(line)];
  }
}

const notes = (): string[] => ["A conflict exception: the thread of the earlier access had not synchronized since."];
