// The caches, and beside them the exact read and write sets of the attempt on each core.
import type { Line, Space } from "../../../runtime/backends/machine/cache.js";
import { CYCLES } from "../../../runtime/backends/machine/config.js";
import { Coherence, type Core, DATA, type Hierarchy } from "../../../runtime/backends/machine/hierarchy.js";
import type { ParameterTable } from "../../../runtime/backends/machine/parameters.js";
import { LINE_BYTES } from "../../execution/address-space.js";
import { Caches, type L1Config, l1Parameters } from "../../machine/caches.js";
import type { Attempt, SimulatedThread } from "./thread.js";

export type MachineConfig = Omit<L1Config, "lineBytes"> & { workCycles: number };

/**
 * The machine of Quislant's thesis, §3.1.3, whose shared L2 is the simulator's L3. Its network is not modelled: a request to
 * another core takes twice as long as one to the shared cache.
 */
export const MACHINE_PARAMETERS = [
  ...l1Parameters({ cores: 16, l1Bytes: 32 * 2 ** 10, l1Ways: 4, l3Bytes: 8 * 2 ** 20, l3Ways: 8, l3Cycles: 20, remoteCycles: 40, memoryCycles: 450 })
    .filter(({ name }) => name !== "lineBytes"),
  { name: "workCycles", default: 2, ...CYCLES, meaning: "Other instructions for each access, which a trace does not record" },
] as ParameterTable<MachineConfig>;

/** A bit for each core. */
export type Cores = number;

export const lowestCore = (cores: Cores): Core => 31 - Math.clz32(cores & -cores);

/** Each lock and each barrier has a line to itself, and each core an undo log. */
export const LOCK_WORDS: Space = 1;
export const BARRIER_WORDS: Space = 2;
export const LOGS: Space = 3;

export class Memory {
  readonly hierarchy: Hierarchy;
  /** The cores from whose L1 a line of their sets has been evicted. */
  overflowed: Cores = 0;
  /** Hears that a line is about to enter a core's L1. */
  beforeFill: ((core: Core, line: Line) => void) | undefined = undefined;
  /** By line. Pages that no transaction touches are never committed. */
  private readonly readers: Int32Array;
  private readonly writers: Int32Array;

  constructor(readonly config: MachineConfig, bytes: number) {
    this.readers = new Int32Array(Math.ceil(bytes / LINE_BYTES));
    this.writers = new Int32Array(this.readers.length);
    const leftCore = (core: Core, line: Line, space: Space): void => {
      if (space === DATA) this.overflowed |= (this.readers[line] | this.writers[line]) & (1 << core);
    };
    this.hierarchy = Caches.withoutL2({ ...config, lineBytes: LINE_BYTES }, { leftCore }).hierarchy;
  }

  /** Makes an access, and charges the thread for it. */
  touch(thread: SimulatedThread, line: Line, space: Space, writes: boolean): void {
    const { hierarchy } = this;
    const { core } = thread;
    if (this.beforeFill !== undefined && hierarchy.stateOf(core, line, space) === Coherence.Invalid) this.beforeFill(core, line);
    thread.time += hierarchy.latency[hierarchy.access(core, line, space, writes)] + this.config.workCycles;
  }

  /** Whether an access would have to ask the other cores. */
  leavesCore(core: Core, line: Line, writes: boolean): boolean {
    return this.hierarchy.stateOf(core, line, DATA) < (writes ? Coherence.Exclusive : Coherence.Shared);
  }

  invalidate(core: Core, line: Line): void {
    if (!this.leavesCore(core, line, false)) this.hierarchy.surrender(core, line, DATA, Coherence.Invalid);
  }

  /** The other cores whose exact sets conflict with an access. */
  conflicts(core: Core, line: Line, writes: boolean): Cores {
    return (writes ? this.writers[line] | this.readers[line] : this.writers[line]) & ~(1 << core);
  }

  /** Adds a line to the read set or the write set, and says whether it is new there. */
  track({ core, lines }: Attempt, line: Line, writes: boolean): boolean {
    const set = writes ? this.writers : this.readers;
    const bit = 1 << core;
    if ((set[line] & bit) !== 0) return false;
    if (((this.readers[line] | this.writers[line]) & bit) === 0) lines.push(line);
    set[line] |= bit;
    return true;
  }

  /** Drops what a buffered attempt has written. */
  discardWrites({ core, lines }: Attempt): void {
    for (const line of lines) if ((this.writers[line] & (1 << core)) !== 0) this.invalidate(core, line);
  }

  clearSets({ core, lines }: Attempt): void {
    const others = ~(1 << core);
    for (const line of lines) {
      this.readers[line] &= others;
      this.writers[line] &= others;
    }
    lines.length = 0;
    this.overflowed &= others;
  }
}
