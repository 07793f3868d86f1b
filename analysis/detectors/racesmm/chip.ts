// The machine of Table 2, which OSCS-HW has too: caches whose blocks carry a shared bit, and an AHB for each core.
import type { Line, Space } from "../../../runtime/backends/machine/cache.js";
import { CYCLES, type HierarchyConfig } from "../../../runtime/backends/machine/config.js";
import { type Coherence, type Core, DATA } from "../../../runtime/backends/machine/hierarchy.js";
import { MachineError, type ParameterTable } from "../../../runtime/backends/machine/parameters.js";
import type { Access, Address, Sync } from "../../execution/listener.js";
import { Caches, cacheParameters } from "../../machine/caches.js";
import type { Outcome } from "../model.js";
import { type HistoryBuffer, type Resettable, SetAssociativeBuffer, type Tag, UnboundedBuffer } from "./history-buffer.js";

export interface ChipConfig extends HierarchyConfig {
  sharedBits: "downgrade" | "all";
  ahbEntries: number;
  ahbWays: number;
  ahbCycles: number;
  busCycles: number;
  clockBits: number;
}

export const chipParameters = (ahbEntries: number): ParameterTable<ChipConfig> => [
  ...cacheParameters({
    cores: 4, l1Bytes: 32 * 2 ** 10, l1Ways: 4, l2Bytes: 256 * 2 ** 10, l2Ways: 4, l3Bytes: 8 * 2 ** 20, l3Ways: 8,
    l1Cycles: 3, l2Cycles: 15, remoteCycles: 40, l3Cycles: 40, memoryCycles: 100,
  }),
  { name: "sharedBits", default: "downgrade", choices: ["downgrade", "all"], meaning: "Which blocks count as shared: those that a request has downgraded, or all" },
  { name: "ahbEntries", default: ahbEntries, min: 0, max: 2 ** 20, meaning: "Entries in each core's access history buffer, or 0 for no bound" },
  { name: "ahbWays", default: 8, min: 1, max: 64, meaning: "Associativity of the access history buffer" },
  { name: "ahbCycles", default: 3, ...CYCLES, meaning: "Latency of another core's access history buffer" },
  { name: "busCycles", default: 2, ...CYCLES, meaning: "Core cycles in one cycle of the bus between the buffers" },
  { name: "clockBits", default: 16, min: 2, max: 31, meaning: "Width of a timestamp in hardware" },
];

const CLOCKS: Space = 1;
/** In bus cycles, each way: two to route, and two hops of two. */
const MESSAGE_DELAY = 6;
const BUS_BYTES = 4;

function createBuffer<Entry extends Resettable>({ ahbEntries, ahbWays }: ChipConfig, create: () => Entry): HistoryBuffer<Entry> {
  if (ahbEntries === 0) return new UnboundedBuffer(create);
  if (ahbEntries >= ahbWays && Number.isInteger(Math.log2(ahbEntries / ahbWays))) return new SetAssociativeBuffer(ahbEntries, ahbWays, create);
  throw new MachineError(`machine parameter ahbEntries must be 0, or ahbWays (${ahbWays}) times a power of two, not ${ahbEntries}`);
}

export class Chip<Entry extends Resettable> {
  /** By core. */
  readonly buffers: HistoryBuffer<Entry>[];
  clockAccesses = 0;
  private readonly caches: Caches;
  /** The bit travels with its block between the levels, so one for the whole chip is enough. */
  private readonly shared = new Set<Line>();
  private addedCycles = 0;

  /** Throws `MachineError`. */
  constructor(private readonly config: ChipConfig, private readonly entryBytes: number, create: () => Entry) {
    this.buffers = Array.from({ length: config.cores }, () => createBuffer(config, create));
    this.caches = new Caches(config, {
      downgraded: (_, line, space) => void (space === DATA && this.shared.add(line)),
      leftChip: (line, space) => void (space === DATA && this.shared.delete(line)),
    });
  }

  get evictions(): number {
    return this.buffers.reduce((sum, { evictions }) => sum + evictions, 0);
  }

  get metadataBytes(): number {
    const { cores, l1Bytes, l2Bytes, l3Bytes, lineBytes } = this.config;
    const blocks = (cores * (l1Bytes + l2Bytes) + l3Bytes) / lineBytes;
    return this.buffers.reduce((sum, { capacity }) => sum + capacity * this.entryBytes, Math.ceil(blocks / 8));
  }

  get cycles(): Outcome["cycles"] {
    return { baseline: this.caches.cycles, total: this.caches.cycles + this.addedCycles };
  }

  stateOf(core: Core, address: Address): Coherence {
    return this.caches.hierarchy.stateOf(core, address >> this.caches.lineShift, DATA);
  }

  /** Performs it, and returns the block's shared bit. */
  access(core: Core, { address, writes }: Access): boolean {
    this.caches.access(core, address, writes);
    return this.config.sharedBits === "all" || this.shared.has(address >> this.caches.lineShift);
  }

  /** A synchronization object's vector clock is ordinary memory. */
  accessClock(core: Core, { address }: Sync, writes: boolean): void {
    const { hierarchy, lineShift } = this.caches;
    this.clockAccesses++;
    this.addedCycles += hierarchy.latency[hierarchy.access(core, address >> lineShift, CLOCKS, writes)];
  }

  /** The core waits while an address goes to the other buffers and an answer comes back, with `bytes` more on the way. */
  roundTrip(bytes: number): void {
    const { ahbCycles, busCycles } = this.config;
    this.addedCycles += ahbCycles + busCycles * (2 * MESSAGE_DELAY + 1 + Math.ceil(bytes / BUS_BYTES));
  }

  clear(first: Tag, last: Tag): void {
    for (const buffer of this.buffers) buffer.drop(first, last);
  }

  flush(): void {
    for (const buffer of this.buffers) buffer.flush();
  }
}
