// The signature designs by name.
import { MachineError, resolveParameters } from "../../runtime/backends/machine/parameters.js";
import { asym } from "./asym.js";
import { bloom } from "./bloom.js";
import { exact } from "./exact.js";
import { flexsig } from "./flexsig/flexsig.js";
import { interval } from "./interval.js";
import { lsSig } from "./ls-sig.js";
import { multiset } from "./multiset.js";
import type { SignatureDefinition, SignaturePool } from "./signature.js";

export type { Priority, Signature, SignatureDefinition, SignaturePool } from "./signature.js";

export const SIGNATURES: readonly SignatureDefinition[] = [exact, bloom, interval, lsSig, multiset, asym, flexsig];

export const DEFAULT_SIGNATURE = exact.name;

/** Throws `MachineError`. */
export function signatureNamed(name: string): SignatureDefinition {
  const definition = SIGNATURES.find((each) => each.name === name);
  if (definition) return definition;
  throw new MachineError(`unknown signature "${name}": use one of ${SIGNATURES.map((each) => each.name).join(", ")}`);
}

/** A pool with the design's defaults, overridden by `given`. Throws `MachineError`. */
export function createSignaturePool(name = DEFAULT_SIGNATURE, given: Readonly<Record<string, unknown>> = {}): SignaturePool {
  const { parameters, create } = signatureNamed(name);
  const [stray] = Object.keys(given);
  if (parameters.length === 0 && stray !== undefined) throw new MachineError(`signature ${name} has no parameters, but "${stray}" was given`);
  return create(resolveParameters(parameters, given));
}
