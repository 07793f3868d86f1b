// LogTM-SE, as Quislant's thesis (§2.1.5, §3.1.3) and Orosa's (chapter 3) describe it. A transaction writes in place and logs
// the old lines. Its signature refuses conflicting requests, whose makers stall. One that both refuses an older
// transaction and waits for an older one may be part of a cycle, so it aborts, and keeps its age for the retry.
//
// Departures:
// - Every request that leaves a core is checked against all signatures, where a directory would ask fewer. The exact sets
//   stand in for its sticky states.
// - A stalled request is repeated when the oldest transaction that refused it ends, not continually.
// - The theses give no cost for the abort handler and no rule for backing off. The back-off is random, and doubles a
//   few times. It doubles further only while nobody commits, so that some transaction always gets through.
// - A transaction is never descheduled, so there are no summary signatures.
// - When FlexSig has no room, a transaction waits for some. All have its low priority.
import type { Line } from "../../../runtime/backends/machine/cache.js";
import { CYCLES } from "../../../runtime/backends/machine/config.js";
import { type Core, DATA } from "../../../runtime/backends/machine/hierarchy.js";
import type { ParameterTable } from "../../../runtime/backends/machine/parameters.js";
import { mix } from "../../../runtime/node/explore/dice.js";
import type { Signature, SignaturePool } from "../../signatures/index.js";
import type { Attempts } from "../engine/attempts.js";
import { type Cores, LOGS, lowestCore, MACHINE_PARAMETERS, type MachineConfig } from "../engine/memory.js";
import type { Attempt, SimulatedThread, WaitQueue } from "../engine/thread.js";
import type { Scheme, SchemeDefinition } from "./scheme.js";

export type LogTmConfig = MachineConfig & { abortCycles: number; backOffCycles: number };

export const LOGTM_PARAMETERS: ParameterTable<LogTmConfig> = [
  ...MACHINE_PARAMETERS,
  { name: "abortCycles", default: 100, ...CYCLES, meaning: "Cost of entering the handler that walks the undo log" },
  { name: "backOffCycles", default: 32, ...CYCLES, min: 1, meaning: "Shortest pause before the first retry" },
];

/** Without a bound, a thread that loses often would sleep for as long as the rest of the run takes. */
const MOST_DOUBLINGS = 8;

class Transaction {
  readonly log: Line[] = [];
  /** The insertions that its signature did not already report. */
  insertions = 0;
  refusedOlder = false;
  /** The older transaction that it last stalled on. */
  awaited: Attempt | undefined = undefined;

  constructor(readonly signature: Signature) {}
}

/** The logs start in different sets, or their first lines would evict each other from the shared cache. */
const logLine = (core: Core, entry: number): Line => core * (2 ** 25 + 509) + entry;

const isOlder = (one: SimulatedThread, other: SimulatedThread): boolean => one.age < other.age;

export class LogTmSe implements Scheme {
  readonly buffersWrites = false;
  /** By core. */
  protected readonly transactions: (Transaction | undefined)[] = [];
  private open = 0;
  /** The cores whose signatures can report a line that they were not given. */
  private inexact: Cores = 0;
  private readonly forSignature: WaitQueue = [];
  /** By thread, its aborts since anyone committed. */
  private readonly fruitless = new Map<SimulatedThread, number>();

  constructor(protected readonly attempts: Attempts, private readonly config: LogTmConfig, private readonly pool: SignaturePool) {}

  mayStep(attempt: Attempt): boolean {
    if (this.transactions[attempt.core] !== undefined) return true;
    if (this.open === this.pool.capacity) return this.attempts.hold(attempt, this.forSignature);
    const signature = this.pool.open();
    this.open++;
    if (signature.bits < Infinity) this.inexact |= 1 << attempt.core;
    this.transactions[attempt.core] = new Transaction(signature);
    return true;
  }

  mayCommit(): boolean {
    return true;
  }

  suspects(core: Core, line: Line, writes: boolean): Cores {
    let rest = this.inexact & ~(1 << core);
    if (rest === 0 || !this.attempts.memory.leavesCore(core, line, writes)) return 0;
    let suspects = 0;
    for (; rest !== 0; rest &= rest - 1) {
      const { signature } = this.transactions[lowestCore(rest)]!;
      if (signature.mayHaveWritten(line) || (writes && signature.mayHaveRead(line))) suspects |= rest & -rest;
    }
    return suspects;
  }

  resolve(requester: SimulatedThread, holders: readonly Attempt[]): void {
    const { attempts } = this;
    const oldest = holders.reduce((best, each) => (isOlder(each.thread, best.thread) ? each : best));
    if (requester.attempt === undefined) return attempts.stallOn(requester, oldest);
    const own = this.transactions[requester.core]!;
    own.awaited = isOlder(oldest.thread, requester) ? oldest : undefined;
    if (own.awaited !== undefined && own.refusedOlder) return attempts.abort(requester.attempt);
    attempts.stallOn(requester, oldest);
    for (const holder of holders) {
      if (!isOlder(requester, holder.thread)) continue;
      const other = this.transactions[holder.core]!;
      other.refusedOlder = true;
      if (other.awaited?.blocked.includes(holder.thread)) attempts.abort(holder);
    }
  }

  record({ core, thread, account }: Attempt, line: Line, writes: boolean): void {
    const transaction = this.transactions[core]!;
    const { signature, log } = transaction;
    if (!(writes ? signature.insertWrite(line) : signature.insertRead(line))) transaction.insertions++;
    if (!writes) return;
    account.logged++;
    this.attempts.memory.touch(thread, logLine(core, log.push(line) - 1), LOGS, true);
  }

  undo({ core, thread }: Attempt): void {
    const { memory } = this.attempts;
    const log = this.transactions[core]?.log ?? [];
    if (log.length > 0) thread.time += this.config.abortCycles;
    for (let entry = log.length - 1; entry >= 0; entry--) {
      memory.touch(thread, logLine(core, entry), LOGS, false);
      memory.touch(thread, log[entry], DATA, true);
    }
  }

  backOff(thread: SimulatedThread): number {
    const { age, aborts } = thread;
    const fruitless = this.fruitless.get(thread) ?? 0;
    this.fruitless.set(thread, fruitless + 1);
    const shortest = this.config.backOffCycles * 2 ** Math.max(Math.min(aborts - 1, MOST_DOUBLINGS), fruitless);
    return shortest + (mix(age, aborts) % shortest);
  }

  end({ core, isAborted }: Attempt): void {
    if (!isAborted && this.fruitless.size > 0) this.fruitless.clear();
    const transaction = this.transactions[core];
    if (transaction === undefined) return;
    this.pool.close(transaction.signature);
    this.open--;
    this.inexact &= ~(1 << core);
    this.transactions[core] = undefined;
    this.attempts.scheduler.wakeAll(this.forSignature, this.attempts.scheduler.now);
  }
}

export const logTmSe: SchemeDefinition<LogTmConfig> = {
  name: "logtm-se",
  summary: "Writes in place with an undo log, and stalls requests that a signature refuses",
  parameters: LOGTM_PARAMETERS,
  create: (attempts, config, { pool }) => new LogTmSe(attempts, config, pool),
};
