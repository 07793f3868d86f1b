// Irrevocability over LogTM-SE (Quislant, Gutierrez, Zapata and Plata, "Leveraging Irrevocability to Deal With Signature
// Saturation in Hardware Transactional Memory", §3, §5.3). A transaction counts the insertions that its signature did not
// already report. At a threshold it waits for the token, and then wins every conflict. The other transactions go on, or
// with exclusion, pause.
//
// Departures, beside those of logtm-se.ts:
// - The tables do not say what becomes of a transaction that waits for the token. The irrevocable one aborts it.
// - A request from outside any transaction stalls, as it does for any other holder.
// - A line that is read and then written counts once for each set.
// - Only §5.3's count triggers it, not §5.2's cache overflows. Exact signatures never saturate.
import type { Attempts } from "../engine/attempts.js";
import type { Attempt, SimulatedThread } from "../engine/thread.js";
import { LOGTM_PARAMETERS, type LogTmConfig, LogTmSe } from "./logtm-se.js";
import type { SchemeDefinition, Signatures } from "./scheme.js";
import { Token } from "./token.js";

type IrrevocableConfig = LogTmConfig & { bitsPerInsertion: number; exclusion: boolean };

const publishedBitsPerInsertion = ({ name, config }: Signatures): number => (name === "multiset" && config.locality === "l2" ? 4 : 8);

class Irrevocable extends LogTmSe {
  private readonly token: Token;
  private readonly bitsPerInsertion: number;
  private readonly exclusion: boolean;

  constructor(attempts: Attempts, config: IrrevocableConfig, signatures: Signatures) {
    super(attempts, config, signatures.pool);
    this.token = new Token(attempts);
    this.bitsPerInsertion = config.bitsPerInsertion || publishedBitsPerInsertion(signatures);
    this.exclusion = config.exclusion;
  }

  override mayStep(attempt: Attempt): boolean {
    if (attempt.isIrrevocable) return true;
    if (!super.mayStep(attempt)) return false;
    const { insertions, signature } = this.transactions[attempt.core]!;
    if (insertions * this.bitsPerInsertion >= signature.bits) return this.token.request(attempt);
    return !this.exclusion || this.token.giveWay(attempt);
  }

  override resolve(requester: SimulatedThread, holders: readonly Attempt[]): void {
    const { attempt } = requester;
    if (attempt?.isIrrevocable) for (const holder of holders) this.attempts.abort(holder);
    else if (attempt !== undefined && holders.some(({ isIrrevocable }) => isIrrevocable)) this.attempts.abort(attempt);
    else super.resolve(requester, holders);
  }

  override end(attempt: Attempt): void {
    this.token.withdraw(attempt);
    super.end(attempt);
  }
}

export const irrevocable: SchemeDefinition<IrrevocableConfig> = {
  name: "irrevocable",
  summary: "LogTM-SE in which a transaction that saturates its signature can no longer abort",
  parameters: [
    ...LOGTM_PARAMETERS,
    { name: "bitsPerInsertion", default: 0, min: 0, max: 2 ** 20, meaning: "The threshold is a signature's bits over this; 0 is 8, or 4 with multiset L2" },
    { name: "exclusion", default: false, choices: [false, true], meaning: "Other transactions pause while one is irrevocable" },
  ],
  create: (attempts, config, signatures) => new Irrevocable(attempts, config, signatures),
};
