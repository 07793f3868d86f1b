// Pedrero, Quislant, Gutierrez, Zapata and Plata, "Speculative Barriers With Transactional Memory", §2. A thread that is not
// the last to arrive goes on in a best-effort transaction. At each checkpoint it commits if all have arrived, and
// otherwise spends one of its budget, waiting when none is left. An abort takes it back to the barrier.
//
// Departures:
// - A trace has no CHECK_SPEC, so there is one after a fixed number of accesses, as well as after each transaction.
// - Speculation also waits at anything that it could not undo: a real lock, a signal, a wait for one, or the thread's end.
//   It does not begin at a barrier that such a thing follows, which makes that a LAST_BARRIER, nor under a real lock.
// - The paper gives no retry limit, and retries for ever once the budget is 1. Here the thread then waits.
// - Speculation gives up its core to a thread that has none.
// - It runs beside any scheme and on that scheme's machine. The paper's has a 64 KiB L1 of eight ways.
// - Two reads never conflict, though Table 1 has some do so.
import type { ParameterTable } from "../../../runtime/backends/machine/parameters.js";
import type { Attempts } from "../engine/attempts.js";
import type { Ordering } from "../engine/ordering.js";
import type { Attempt, SimulatedThread } from "../engine/thread.js";
import type { Account } from "../figures.js";

export type SpeculationConfig = { budget: number; speculativeRetries: number; checkpointAccesses: number; speculativeStalls: boolean };

export const SPECULATION_PARAMETERS: ParameterTable<SpeculationConfig> = [
  { name: "budget", default: 4, min: 1, max: 1000, meaning: "Checkpoints that speculation may reach before it waits (MAX_SPEC)" },
  { name: "speculativeRetries", default: 5, min: 1, max: 1000, meaning: "Aborts at one barrier before each lowers the thread's budget for good" },
  { name: "checkpointAccesses", default: 64, min: 1, max: 1e9, meaning: "Accesses between checkpoints, outside critical sections" },
  { name: "speculativeStalls", default: false, choices: [false, true], meaning: "Speculation waits for an ordinary transaction, and does not abort it (SB-stalls)" },
];

/** The descriptor of Figure 5. */
class Descriptor {
  episode = 0;
  specLevel = 0;
  untilCheckpoint = 0;

  constructor(public specMax: number) {}
}

export class SpeculativeBarriers {
  private readonly descriptors: Descriptor[] = [];

  constructor(private readonly attempts: Attempts, private readonly ordering: Ordering, private readonly config: SpeculationConfig) {}

  /** Says whether the thread, which has arrived, goes on speculatively. */
  begin(thread: SimulatedThread, episode: number, account: Account): boolean {
    const { attempts, config } = this;
    if (this.ordering.haveAllArrived(episode) || thread.realLocks > 0 || thread.isWaived || attempts.scheduler.isCrowded) return false;
    const descriptor = (this.descriptors[thread.id] ??= new Descriptor(config.budget));
    if (thread.aborts >= config.speculativeRetries) {
      if (descriptor.specMax === 1) return false;
      descriptor.specMax--;
    }
    descriptor.episode = episode;
    descriptor.specLevel = descriptor.specMax;
    descriptor.untilCheckpoint = config.checkpointAccesses;
    attempts.begin(thread, account, true);
    return true;
  }

  /** Before each op outside a critical section. */
  mayStep(attempt: Attempt, canBeUndone: boolean): boolean {
    const descriptor = this.descriptors[attempt.thread.id];
    if (canBeUndone && descriptor.untilCheckpoint-- > 0) return true;
    if (this.ordering.haveAllArrived(descriptor.episode)) {
      this.attempts.commit(attempt);
      return false;
    }
    if (!canBeUndone || descriptor.specLevel === 1) return this.attempts.hold(attempt, this.ordering.atBarrier.of(descriptor.episode));
    descriptor.specLevel--;
    descriptor.untilCheckpoint = this.config.checkpointAccesses - 1;
    return true;
  }

  reachCheckpoint(thread: SimulatedThread): void {
    this.descriptors[thread.id].untilCheckpoint = 0;
  }

  /** A speculative request has met ordinary transactions. */
  resolve(requester: SimulatedThread, holders: readonly Attempt[]): void {
    const winner = holders.find(({ isIrrevocable }) => isIrrevocable || this.config.speculativeStalls);
    if (winner !== undefined) this.attempts.stallOn(requester, winner);
    else for (const holder of holders) this.attempts.abort(holder);
  }

  /** Aborts one speculation that is waiting, and says whether there was any. */
  giveUpCore(): boolean {
    const { attempts } = this;
    const waiting = attempts.on(attempts.active).find(({ isSpeculative, thread }) => isSpeculative && thread.queue !== undefined);
    if (waiting !== undefined) attempts.abort(waiting);
    return waiting !== undefined;
  }
}
