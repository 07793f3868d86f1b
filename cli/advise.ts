import { advise as adviseOn } from "../analysis/advice/index.js";
import { type Format, formatAdvice } from "../analysis/advice/output/index.js";
import { DEFAULT_SIGNATURE, SIGNATURES } from "../analysis/signatures/index.js";
import { DEFAULT_SCHEME, SCHEMES, SPECULATION_PARAMETERS } from "../analysis/transactions/index.js";
import { UsageError } from "../runtime/options.js";
import { print } from "./output.js";
import { choose, configure, describeParameters, withExecution } from "./traces.js";

export interface AdviseFlags {
  scheme?: string;
  signature?: string;
  format: Format;
  machine?: string;
  describe?: boolean;
}

const SPECULATION = {
  name: "speculation",
  summary: "Running on past a barrier, inside a transaction",
  // The paper's budget of 4 is for checkpoints that a programmer has placed. Advice asks how far a thread could get.
  parameters: SPECULATION_PARAMETERS.map((parameter) => (parameter.name === "budget" && "max" in parameter ? { ...parameter, default: parameter.max } : parameter)),
};

export function advise(path: string | undefined, flags: AdviseFlags): void {
  const scheme = choose("scheme", flags.scheme ?? DEFAULT_SCHEME, SCHEMES);
  const signature = choose("signature", flags.signature ?? DEFAULT_SIGNATURE, SIGNATURES);
  const parts = [scheme, signature, SPECULATION];
  if (flags.describe) return print(parts.map((part) => `${part.name}: ${part.summary}\n${describeParameters(part)}`).join("\n"));
  if (path === undefined) throw new UsageError("lard advise needs a trace. Make one with lard run --record FILE.");
  const [schemeConfig, signatureConfig, speculationConfig] = configure(parts, flags.machine);
  const setup = { scheme: scheme.name, signature: signature.name, schemeConfig, signatureConfig, speculationConfig };

  print(withExecution(path, (execution, bar) => formatAdvice(adviseOn(execution, setup, (step) => bar.announce(step)), flags.format)));
}
