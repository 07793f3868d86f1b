// The machine of Table 1, at the Balanced design point of §7.1. The Cautious one has `maxEpochs` 8.
import { CYCLES, type HierarchyConfig } from "../../../runtime/backends/machine/config.js";
import { MachineError, type ParameterTable } from "../../../runtime/backends/machine/parameters.js";
import { cacheParameters } from "../../machine/caches.js";

export interface ReenactConfig extends HierarchyConfig {
  maxEpochs: number;
  maxSize: number;
  maxInst: number;
  idRegisters: number;
  epochCycles: number;
  versionCycles: number;
  l2ExtraCycles: number;
}

const KIB = 2 ** 10;

/** 79 ns at 3.2 GHz. */
const MEMORY_CYCLES = 253;

export const REENACT_PARAMETERS: ParameterTable<ReenactConfig> = [
  { name: "maxEpochs", default: 4, min: 1, max: 1024, meaning: "Uncommitted epochs in each core" },
  { name: "maxSize", default: 8 * KIB, min: 8, max: 16 * KIB * KIB, meaning: "Footprint in bytes at which an epoch ends" },
  { name: "maxInst", default: 65_536, min: 1, max: KIB * KIB, meaning: "Accesses after which an epoch ends" },
  { name: "idRegisters", default: 32, min: 1, max: 1024, meaning: "Epochs that may have versions in each core" },
  { name: "epochCycles", default: 30, ...CYCLES, meaning: "Cost of creating an epoch" },
  { name: "versionCycles", default: 2, ...CYCLES, meaning: "Cost of replacing an older version in L1" },
  { name: "l2ExtraCycles", default: 2, ...CYCLES, meaning: "What versions add to each access to L2" },
  ...cacheParameters({
    cores: 4, l1Bytes: 16 * KIB, l1Ways: 4, l2Bytes: 128 * KIB, l2Ways: 8,
    l1Cycles: 2, l2Cycles: 10, remoteCycles: 20, l3Cycles: MEMORY_CYCLES, memoryCycles: MEMORY_CYCLES,
  }),
];

/** Throws `MachineError`. */
export function checkConfig({ idRegisters, maxEpochs }: ReenactConfig): void {
  if (idRegisters < maxEpochs) throw new MachineError(`each uncommitted epoch needs a register, so idRegisters (${idRegisters}) must be at least maxEpochs (${maxEpochs})`);
}
