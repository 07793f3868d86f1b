import { CYCLES, type HierarchyConfig } from "../../../runtime/backends/machine/config.js";
import type { ParameterTable } from "../../../runtime/backends/machine/parameters.js";
import { PACMAN_CACHES } from "../pacman/parameters.js";

export interface HwIfConfig extends HierarchyConfig {
  watchEntries: number;
  watchCycles: number;
  nesting: "counted" | "flat";
  everyWrite: boolean;
}

/** Table 4, whose caches are Pacman's. */
export const HW_IF_PARAMETERS: ParameterTable<HwIfConfig> = [
  ...PACMAN_CACHES,
  { name: "watchEntries", default: 100, min: 1, max: 2 ** 16, meaning: "Entries in the Address Watch Table" },
  { name: "watchCycles", default: 500, ...CYCLES, meaning: "Latency of a Watch or an Unwatch" },
  { name: "nesting", default: "counted", choices: ["counted", "flat"], meaning: "Whether an Unwatch clears its own if's entries, or all of its thread's" },
  { name: "everyWrite", default: false, choices: [false, true], meaning: "Also report the writes for which a branch spins or waits, or that it never relies on" },
];
