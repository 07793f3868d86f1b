// The cache simulator that `radish` runs on, set up for a model: it has its own memory, and counts what it serves.
import { HIERARCHY_PARAMETERS, type HierarchyConfig, checkHierarchy } from "../../runtime/backends/machine/config.js";
import { type CoherenceObserver, type Core, DATA, Hierarchy, Level } from "../../runtime/backends/machine/hierarchy.js";
import { MachineError, type ParameterTable } from "../../runtime/backends/machine/parameters.js";
import { Heap, MAX_HEAP_BYTES } from "../../runtime/memory/heap.js";
import type { Address } from "../execution/listener.js";

/** The hierarchy's parameters with a paper's defaults. */
export function cacheParameters(defaults: Partial<HierarchyConfig>): ParameterTable<HierarchyConfig> {
  return HIERARCHY_PARAMETERS.map((parameter) => ({ ...parameter, default: defaults[parameter.name] ?? parameter.default }) as typeof parameter);
}

/** A machine whose only private cache is its L1. */
export type L1Config = Omit<HierarchyConfig, "l2Bytes" | "l2Ways" | "l2Cycles" | "protocol">;

export function l1Parameters(defaults: Partial<L1Config>): ParameterTable<L1Config> {
  return cacheParameters(defaults).filter(({ name }) => !name.startsWith("l2") && name !== "protocol") as ParameterTable<L1Config>;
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

  /**
   * With MESI. An L2 does not see the hits in L1, so one of the same size would evict in order of arrival. To evict the
   * least recently used, the hierarchy's L2 plays the L1, behind a single line. Throws `MachineError`.
   */
  static withoutL2(config: L1Config, observer?: CoherenceObserver): Caches {
    const { lineBytes, l1Bytes, l1Ways, l1Cycles, l3Bytes } = config;
    if (l1Bytes > l3Bytes) throw new MachineError(`the caches are inclusive, so l3Bytes (${l3Bytes}) must be at least l1Bytes (${l1Bytes})`);
    const whole: HierarchyConfig = { ...config, protocol: "mesi", l2Bytes: l1Bytes, l2Ways: l1Ways, l2Cycles: l1Cycles };
    checkHierarchy(whole);
    return new Caches({ ...whole, l1Bytes: lineBytes, l1Ways: 1 }, observer);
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
