import type { HierarchyConfig } from "../../../runtime/backends/machine/config.js";
import type { ParameterTable } from "../../../runtime/backends/machine/parameters.js";
import { cacheParameters } from "../../machine/caches.js";

export interface PacmanConfig extends HierarchyConfig {
  rows: number;
  signatureBits: number;
  hashes: number;
  queue: number;
  seed: number;
}

/** Table 3. That machine has no L3, so ours is as slow as memory. */
export const PACMAN_CACHES = cacheParameters({
  l1Bytes: 32 * 2 ** 10, l1Ways: 4, l2Bytes: 512 * 2 ** 10, l2Ways: 8, l1Cycles: 2, l2Cycles: 8, remoteCycles: 30, l3Cycles: 250, memoryCycles: 250,
});

export const PACMAN_PARAMETERS: ParameterTable<PacmanConfig> = [
  ...PACMAN_CACHES,
  { name: "rows", default: 8, min: 1, max: 1024, meaning: "Critical sections that the SigTable can hold" },
  { name: "signatureBits", default: 1024, min: 2, max: 2 ** 20, meaning: "Size of each signature" },
  { name: "hashes", default: 8, min: 1, max: 32, meaning: "Parallel Bloom filters in a signature" },
  { name: "queue", default: 2 ** 16, min: 1, max: 2 ** 22, meaning: "Events that may wait before the watchdog admits a stalled access" },
  { name: "seed", default: 1, min: 0, max: 2 ** 31 - 1, meaning: "Chooses the H3 matrices, and whom to admit in a cycle" },
];
