// Quislant, Gutierrez, Zapata and Plata, "Lazy Irrevocability for Best-Effort Transactional Memory Systems", §3-5. There are
// no signatures: the L1 tracks the sets and buffers the writes, the requester wins, and losing a tracked line aborts. A
// transaction that is out of retries takes the token and runs untracked. Others go on beside it, but commit after it.
// With anticipation, an overflow on the last try asks for the token in place of aborting.
//
// Departures:
// - An anticipating transaction waits just after the eviction, not just before. The line stays tracked meanwhile.
// - When the shared cache evicts a line for the transaction's own access, that counts as an overflow of its L1.
// - Backing up a dirty line before its first transactional store takes no time.
// - The software fallbacks of §6, which the paper measures itself against, are left out.
import type { Attempts } from "../engine/attempts.js";
import { type Cores, MACHINE_PARAMETERS, type MachineConfig } from "../engine/memory.js";
import type { Attempt, SimulatedThread } from "../engine/thread.js";
import type { Scheme, SchemeDefinition } from "./scheme.js";
import { Token } from "./token.js";

type LazyConfig = MachineConfig & { retries: number; anticipation: boolean };

class LazyIrrevocable implements Scheme {
  readonly buffersWrites = true;
  private readonly token: Token;
  private anticipating: Cores = 0;

  constructor(private readonly attempts: Attempts, private readonly config: LazyConfig) {
    this.token = new Token(attempts);
  }

  mayStep(attempt: Attempt): boolean {
    const needsToken = this.counterOf(attempt) <= 0 || (this.anticipating & (1 << attempt.core)) !== 0;
    return !needsToken || this.token.request(attempt);
  }

  mayCommit(attempt: Attempt): boolean {
    return this.token.giveWay(attempt);
  }

  resolve(_requester: SimulatedThread, holders: readonly Attempt[]): void {
    for (const holder of holders) this.attempts.abort(holder);
  }

  /** Table 1. The irrevocable transaction may need an eviction from the shared cache, so that one cannot wait for the token. */
  survivesOverflow(attempt: Attempt, isOwnAccess: boolean): boolean {
    const survives = this.config.anticipation && this.counterOf(attempt) <= 1 && (isOwnAccess || this.token.holder === undefined);
    if (survives) this.anticipating |= 1 << attempt.core;
    return survives;
  }

  end(attempt: Attempt): void {
    this.anticipating &= ~(1 << attempt.core);
    this.token.withdraw(attempt);
  }

  private counterOf({ thread }: Attempt): number {
    return this.config.retries - thread.aborts;
  }
}

export const lazyIrrevocable: SchemeDefinition<LazyConfig> = {
  name: "lazy-irrevocable",
  summary: "Best-effort transactions in the L1, which become irrevocable when they run out of retries",
  parameters: [
    ...MACHINE_PARAMETERS,
    { name: "retries", default: 5, min: 0, max: 1000, meaning: "Aborts before a transaction asks for the token" },
    { name: "anticipation", default: true, choices: [true, false], meaning: "An overflow on the last try asks for the token, and does not abort" },
  ],
  create: (attempts, config) => new LazyIrrevocable(attempts, config),
};
