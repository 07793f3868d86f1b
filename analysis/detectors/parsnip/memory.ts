// Which references are on the chip: ParsnipLines compete with data for the caches, and software saves those that leave.
import type { Line, Space } from "../../../runtime/backends/machine/cache.js";
import type { Core } from "../../../runtime/backends/machine/hierarchy.js";
import type { Access, Address } from "../../execution/listener.js";
import { Caches } from "../../machine/caches.js";
import type { ParsnipConfig } from "./config.js";
import type { Counters } from "./counters.js";
import { ParsnipLine, Shadow } from "./line.js";
import { UNKNOWN } from "./refs.js";
import { Residence } from "./residence.js";
import type { Software } from "./software.js";
import type { Tables } from "./tables.js";

const PRIMARY: Space = 1;
const SECONDARY: Space = 2;
const SOFTWARE: Space = 3;

/** Puts a line's metadata in other sets than its data (§3.1). It is its own inverse. */
const displaced = (line: Line, space: Space): Line => line ^ (space * 0x15);

export class MetadataMemory {
  readonly residence: Residence;
  /** The same machine without the detector. */
  readonly baseline: Caches;
  readonly caches: Caches;
  /** ParsnipLines in the caches. */
  lines = 0;
  private readonly shadows = new Map<Line, Shadow>();
  /** A line and its space, for each eviction that waits for the end of the access. */
  private readonly leaving: number[] = [];

  constructor(private readonly config: ParsnipConfig, private readonly tables: Tables, private readonly software: Software, private readonly counters: Counters) {
    const leftChip = (line: Line, space: Space): void => {
      if (space === PRIMARY || space === SECONDARY) this.leaving.push(displaced(line, space), space);
    };
    const leftL1 = (_: Core, line: Line, space: Space): void => (this.residence.isL1 ? leftChip(line, space) : undefined);
    this.residence = new Residence(config);
    this.baseline = new Caches(config);
    this.caches = new Caches(config, { leftChip, leftL1, leftCore: leftL1 });
  }

  find(address: Address): Shadow | undefined {
    return this.shadows.get(address >> this.caches.lineShift);
  }

  fill(address: Address): Shadow {
    const shadow = new Shadow(this.blankLine(address));
    this.shadows.set(address >> this.caches.lineShift, shadow);
    return shadow;
  }

  secondaryOf(shadow: Shadow): ParsnipLine {
    return (shadow.secondary ??= this.blankLine(shadow.primary.start));
  }

  /** Software has touched the histories of this line. */
  callSoftware(core: Core, address: Address): void {
    const cycles = this.config.softwareCycles + this.touch(core, address, SOFTWARE, true);
    this.counters.cycles += cycles;
  }

  /** Makes the cache accesses of a check that has ended, and then handles what they evict. */
  finish(core: Core, { address, writes }: Access, shadow?: Shadow): void {
    const { caches, counters, leaving } = this;
    this.baseline.access(core, address, writes);
    const dataCycles = caches.hierarchy.latency[caches.access(core, address, writes)];
    if (shadow !== undefined) {
      const { primary, secondary } = shadow;
      // A second port reads the primary line beside the data.
      counters.cycles += Math.max(0, this.use(core, primary, PRIMARY) - dataCycles);
      if (secondary !== undefined && (secondary.wasRead || secondary.wasWritten)) counters.cycles += this.use(core, secondary, SECONDARY);
    }
    if (shadow !== undefined && this.residence.advance()) {
      counters.residenceSwitches++;
      // Lines that are already past L1 would pin their entries for good.
      if (this.residence.isL1) for (const line of this.shadows.keys()) leaving.push(line, PRIMARY);
    }
    while (leaving.length > 0) {
      const space = leaving.pop()!;
      this.evict(leaving.pop()!, space);
    }
  }

  /** Visits the part of a range that lies in each cached line. */
  forEachCached(start: Address, end: Address, visit: (shadow: Shadow, start: Address, end: Address) => void): void {
    const { lineBytes } = this.config;
    for (let base = start & -lineBytes; base < end; base += lineBytes) {
      const shadow = this.find(base);
      if (shadow !== undefined) visit(shadow, Math.max(start, base), Math.min(end, base + lineBytes));
    }
  }

  private blankLine(address: Address): ParsnipLine {
    const start = address & -this.config.lineBytes;
    const line = new ParsnipLine(start, start + this.config.lineBytes, this.tables);
    line.wasWritten = true;
    this.lines++;
    return line;
  }

  private use(core: Core, line: ParsnipLine, space: Space): number {
    const cycles = this.touch(core, line.start, space, line.wasWritten);
    line.wasRead = line.wasWritten = false;
    return cycles;
  }

  private touch(core: Core, address: Address, space: Space, writes: boolean): number {
    const { hierarchy, lineShift } = this.caches;
    return hierarchy.latency[hierarchy.access(core, displaced(address >> lineShift, space), space, writes)];
  }

  /** Secondary references mean nothing without the primary ones, so they go with them. */
  private evict(line: Line, space: Space): void {
    const shadow = this.shadows.get(line);
    if (shadow === undefined) return;
    if (shadow.secondary !== undefined) this.release(shadow.secondary, line, SECONDARY);
    shadow.secondary = undefined;
    if (space === SECONDARY) return;
    this.release(shadow.primary, line, PRIMARY);
    this.shadows.delete(line);
  }

  private release(refs: ParsnipLine, line: Line, space: Space): void {
    if (this.software.saveLine(refs)) this.counters.cycles += this.config.softwareCycles;
    refs.set(refs.start, refs.end, UNKNOWN);
    this.caches.hierarchy.discard(displaced(line, space), space);
    this.counters.evictions++;
    this.lines--;
  }
}
