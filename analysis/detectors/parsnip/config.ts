import { CYCLES, type HierarchyConfig } from "../../../runtime/backends/machine/config.js";
import type { ParameterTable } from "../../../runtime/backends/machine/parameters.js";
import { cacheParameters } from "../../machine/caches.js";

export interface ParsnipConfig extends HierarchyConfig {
  tableEntries: number;
  lineRefs: number;
  threadIds: number;
  bufferEntries: number;
  speculation: boolean;
  residence: "adaptive" | "l1" | "llc";
  window: number;
  windowLimit: number;
  localTableCycles: number;
  remoteTableCycles: number;
  softwareCycles: number;
}

export const PARSNIP_PARAMETERS: ParameterTable<ParsnipConfig> = [
  ...cacheParameters({ cores: 16, l1Bytes: 32 * 2 ** 10, l3Bytes: 32 * 2 ** 20 }),
  { name: "tableEntries", default: 15, min: 0, max: 255, meaning: "Clocks in each thread's table" },
  { name: "lineRefs", default: 16, min: 1, max: 64, meaning: "Distinct references that a line can hold with their indexes" },
  { name: "threadIds", default: 63, min: 1, max: 2 ** 16, meaning: "Threads that a reference can name" },
  { name: "bufferEntries", default: 32, min: 0, max: 1024, meaning: "Entries in each core's epoch store buffer, or 0 for none" },
  { name: "speculation", default: true, choices: [true, false], meaning: "Have a software check predict accesses to the rest of its line" },
  { name: "residence", default: "adaptive", choices: ["adaptive", "l1", "llc"], meaning: "The last cache in which references may stay" },
  { name: "window", default: 10_000, min: 1, max: 1e9, meaning: "Checks between two choices of an adaptive residence" },
  { name: "windowLimit", default: 100, min: 0, max: 1e9, meaning: "Calls to software that a residence may cause in a window, and stay" },
  { name: "localTableCycles", default: 1, ...CYCLES, meaning: "Cost of a look-up in the core's own table" },
  { name: "remoteTableCycles", default: 10, ...CYCLES, meaning: "Cost of a look-up in another table, or in a buffer" },
  { name: "softwareCycles", default: 500, ...CYCLES, meaning: "Cost of a call to software, without its cache accesses" },
];
