import { CYCLES } from "../../../runtime/backends/machine/config.js";
import type { ParameterTable } from "../../../runtime/backends/machine/parameters.js";

export interface FibConfig {
  share: boolean;
  adapt: boolean;
  serialThreshold: number;
  accessCycles: number;
  barrierCycles: number;
  casCycles: number;
  fenceCycles: number;
  requestCycles: number;
}

export const FIB_PARAMETERS: ParameterTable<FibConfig> = [
  { name: "share", default: false, choices: [true, false], meaning: "Predictive read sharing" },
  { name: "adapt", default: false, choices: [true, false], meaning: "Put a history that keeps changing hands in Serial mode" },
  { name: "serialThreshold", default: 8, min: 1, max: 1e9, meaning: "Conflicting transitions after which a history turns Serial" },
  { name: "accessCycles", default: 2, ...CYCLES, meaning: "Cost of an access of the program" },
  { name: "barrierCycles", default: 4, ...CYCLES, meaning: "Cost of an analysis barrier, without its coordination" },
  { name: "casCycles", default: 20, ...CYCLES, meaning: "Cost of a compare-and-swap" },
  { name: "fenceCycles", default: 30, ...CYCLES, meaning: "Cost of a store-load fence" },
  { name: "requestCycles", default: 1000, ...CYCLES, meaning: "Cost of a request to another thread and its response" },
];
