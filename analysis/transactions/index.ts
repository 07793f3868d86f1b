// Runs a workload again under a plan, with some locks as transactions and some barriers speculative.
import { MachineError, resolveParameters } from "../../runtime/backends/machine/parameters.js";
import { createSignaturePool, DEFAULT_SIGNATURE, signatureNamed } from "../signatures/index.js";
import { Engine } from "./engine/engine.js";
import type { Observer } from "./engine/observer.js";
import type { Figures } from "./figures.js";
import type { Plan } from "./plan.js";
import { cfmTm } from "./schemes/cfm-tm.js";
import { irrevocable } from "./schemes/irrevocable.js";
import { lazyIrrevocable } from "./schemes/lazy-irrevocable.js";
import { logTmSe } from "./schemes/logtm-se.js";
import type { SchemeDefinition } from "./schemes/scheme.js";
import { SPECULATION_PARAMETERS } from "./schemes/speculative-barriers.js";
import type { Workload } from "./workload/workload.js";

export type { Account, Figures } from "./figures.js";
export type { Plan } from "./plan.js";
export type { SchemeDefinition } from "./schemes/scheme.js";
export { SPECULATION_PARAMETERS } from "./schemes/speculative-barriers.js";
export { ACTIVITIES, type Timeline } from "./timeline.js";
export { workloadOf } from "./workload/from-trace.js";
export { Op, type Program, type Workload } from "./workload/workload.js";

export const SCHEMES: readonly SchemeDefinition[] = [logTmSe, cfmTm, irrevocable, lazyIrrevocable];

export const DEFAULT_SCHEME = logTmSe.name;

/** Throws `MachineError`. */
export function schemeNamed(name: string): SchemeDefinition {
  const definition = SCHEMES.find((each) => each.name === name);
  if (definition) return definition;
  throw new MachineError(`unknown scheme "${name}": use one of ${SCHEMES.map((each) => each.name).join(", ")}`);
}

/** The same workload and plan always give the same figures. Throws `MachineError`. */
export function simulate(workload: Workload, plan: Plan = {}, observer?: Observer): Figures {
  const { scheme = DEFAULT_SCHEME, signature: name = DEFAULT_SIGNATURE, schemeConfig = {}, signatureConfig = {}, speculationConfig = {} } = plan;
  const { parameters, create } = schemeNamed(scheme);
  const config = resolveParameters(parameters, schemeConfig);
  const pool = createSignaturePool(name, signatureConfig);
  const signatures = { name, pool, config: resolveParameters(signatureNamed(name).parameters, signatureConfig) };
  return new Engine(workload, {
    machine: config,
    transactional: new Set(plan.transactional),
    speculative: new Set(plan.speculative),
    speculation: resolveParameters(SPECULATION_PARAMETERS, speculationConfig),
    createScheme: (attempts) => create(attempts, config, signatures),
  }, observer).run();
}
