// The cache simulator that `radish` runs on, set up for a model: it has its own memory, and counts what it serves.
import { HIERARCHY_PARAMETERS, type HierarchyConfig, checkHierarchy } from "../../runtime/backends/machine/config.js";
import { type CoherenceObserver, type Core, DATA, Hierarchy, Level } from "../../runtime/backends/machine/hierarchy.js";
import type { ParameterTable } from "../../runtime/backends/machine/parameters.js";
import { Heap, MAX_HEAP_BYTES } from "../../runtime/memory/heap.js";
import type { Address } from "../execution/listener.js";

/** The hierarchy's parameters with a paper's defaults. A machine with one private level has an L2 that is as small as its L1. */
export function cacheParameters(defaults: Partial<HierarchyConfig>): ParameterTable<HierarchyConfig> {
  return HIERARCHY_PARAMETERS.map((parameter) => ({ ...parameter, default: defaults[parameter.name] ?? parameter.default }) as typeof parameter);
}

export class Caches {
  readonly hierarchy: Hierarchy;
  readonly lineShift: number;
  /** The latencies of all accesses so far, whichever core made them. */
  cycles = 0;
  /** Accesses, by `Level`. */
  readonly served = [0, 0, 0, 0, 0];

  /** Throws `MachineError`. */
  constructor(config: HierarchyConfig, observer?: CoherenceObserver) {
    checkHierarchy(config);
    const heap = Heap.create(MAX_HEAP_BYTES);
    this.hierarchy = new Hierarchy(heap, Hierarchy.create(heap, config), config, observer);
    this.lineShift = Math.log2(config.lineBytes);
  }

  /** Accesses that left the core. */
  get misses(): number {
    return this.served[Level.Remote] + this.served[Level.L3] + this.served[Level.Memory];
  }

  access(core: Core, address: Address, writes: boolean): Level {
    const level = this.hierarchy.access(core, address >> this.lineShift, DATA, writes);
    this.cycles += this.hierarchy.latency[level];
    this.served[level]++;
    return level;
  }
}
