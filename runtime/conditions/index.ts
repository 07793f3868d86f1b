import type { ConditionChecks } from "./abi.js";

export const startConditionChecks = (): ConditionChecks => ({});
