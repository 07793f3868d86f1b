// The one engine under every scheme and under speculative barriers. It runs a workload's threads again, op by op in order
// of modelled time, on in-order cores over the shared cache simulator.
//
// The limits of the method:
// - A retried section replays its recorded accesses, and so does one that runs in a new order. The real program would
//   read other values there, and might take another path.
// - Time is memory latency and a fixed cost for each access. A trace holds neither computation nor unshared memory.
// - A section that synchronizes inside cannot be undone, so it takes its real lock.
// - Sections in a new order can deadlock against the recorded dependencies. One wait is then waived, and counted.
import { DATA } from "../../../runtime/backends/machine/hierarchy.js";
import { LINE_BYTES } from "../../execution/address-space.js";
import { Account, type Figures } from "../figures.js";
import type { Scheme } from "../schemes/scheme.js";
import { type SpeculationConfig, SpeculativeBarriers } from "../schemes/speculative-barriers.js";
import { TimelineRecorder } from "../timeline.js";
import { Op, type Workload } from "../workload/workload.js";
import { Attempts } from "./attempts.js";
import { Locks } from "./locks.js";
import { type MachineConfig, LOCK_WORDS, Memory } from "./memory.js";
import type { Observer } from "./observer.js";
import { Ordering } from "./ordering.js";
import { Scheduler } from "./scheduler.js";
import { sectionAt } from "./section.js";
import { type Attempt, SimulatedThread } from "./thread.js";

const LINE_SHIFT = Math.log2(LINE_BYTES);

export interface Setup {
  machine: MachineConfig;
  transactional: ReadonlySet<number>;
  speculative: ReadonlySet<number>;
  speculation: SpeculationConfig;
  createScheme(attempts: Attempts): Scheme;
}

export class Engine {
  private readonly threads: SimulatedThread[];
  private readonly lockAccounts: Account[];
  private readonly barrierAccounts: Account[];
  private readonly timeline: TimelineRecorder;
  private readonly scheduler: Scheduler;
  private readonly memory: Memory;
  private readonly locks: Locks;
  private readonly ordering: Ordering;
  private readonly attempts: Attempts;
  private readonly speculation: SpeculativeBarriers;
  private waivers = 0;

  /** Throws `MachineError`. */
  constructor(private readonly workload: Workload, private readonly setup: Setup, private readonly observer?: Observer) {
    this.threads = workload.programs.map((program, id) => new SimulatedThread(id, program));
    this.lockAccounts = workload.locks.map(() => new Account());
    this.barrierAccounts = workload.barriers.map(() => new Account());
    this.timeline = new TimelineRecorder(this.threads.length);
    this.scheduler = new Scheduler(setup.machine.cores, this.timeline);
    this.memory = new Memory(setup.machine, workload.bytes);
    this.locks = new Locks(this.scheduler, this.memory, this.lockAccounts);
    this.ordering = new Ordering(this.scheduler, this.memory, workload);
    this.attempts = new Attempts(this.scheduler, this.memory, this.locks, this.timeline, observer, setup.createScheme);
    this.speculation = new SpeculativeBarriers(this.attempts, this.ordering, setup.speculation);
  }

  run(): Figures {
    for (const thread of this.threads) this.ordering.start(thread);
    do this.runUntilStuck();
    while (this.breakDeadlock());
    const cycles = this.threads.reduce((latest, { time }) => Math.max(latest, time), 0);
    return { cycles, locks: this.lockAccounts, barriers: this.barrierAccounts, waivers: this.waivers, timeline: this.timeline.finish(cycles) };
  }

  private runUntilStuck(): void {
    const { scheduler, memory, attempts } = this;
    const speculates = this.setup.speculative.size > 0;
    for (let thread = scheduler.pick(); thread !== undefined; thread = scheduler.pick()) {
      do {
        scheduler.now = thread.time;
        this.step(thread);
        if (memory.overflowed !== 0) attempts.settleOverflows(thread);
      } while (thread.time <= scheduler.horizon);
      if (speculates && scheduler.isCrowded) this.speculation.giveUpCore();
    }
  }

  /** The cause is a thread that waits with a lock in hand. Mutual exclusion is the last thing to be given up. */
  private breakDeadlock(): boolean {
    const waiting = this.threads.filter(({ queue, attempt }) => queue !== undefined && attempt === undefined);
    const holders = waiting.filter(({ realLocks }) => realLocks > 0);
    const chosen = holders.find(({ program, next }) => program.ops[next] !== Op.Lock) ?? holders.at(0) ?? waiting.at(0);
    if (chosen === undefined) return this.speculation.giveUpCore();
    this.waivers++;
    chosen.isWaived = true;
    this.scheduler.wake(chosen, this.scheduler.now);
    return true;
  }

  /** Either performs the thread's next op, or changes something so that it is tried again. */
  private step(thread: SimulatedThread): void {
    if (thread.attempt !== undefined && !this.mayStep(thread.attempt)) return;
    const { program, next } = thread;
    if (next === program.ops.length) return this.scheduler.end(thread);
    if (this.perform(thread, program.ops[next], program.operands[next])) thread.next++;
  }

  private mayStep(attempt: Attempt): boolean {
    if (attempt.isAborted) {
      this.attempts.restart(attempt);
      return false;
    }
    if (!attempt.isSpeculative) return this.attempts.scheme.mayStep(attempt);
    return attempt.thread.section !== undefined || this.speculation.mayStep(attempt, this.canSpeculate(attempt.thread, attempt.thread.next));
  }

  private canSpeculate({ program }: SimulatedThread, at: number): boolean {
    const op: Op | undefined = program.ops[at];
    if (op !== Op.Lock) return op === Op.Read || op === Op.Write;
    const section = this.setup.transactional.has(program.operands[at]) ? sectionAt(program, at) : undefined;
    return section !== undefined && this.locks.obstacleTo(section) === undefined;
  }

  private perform(thread: SimulatedThread, op: Op, operand: number): boolean {
    switch (op) {
      case Op.Read:
      case Op.Write:
        return this.access(thread, operand >> LINE_SHIFT, op === Op.Write);
      case Op.Lock:
        return thread.section !== undefined || this.enter(thread, operand);
      case Op.Unlock:
        return this.leave(thread, operand);
      case Op.Barrier:
        return this.meet(thread, operand);
      case Op.Signal:
        this.ordering.signal(thread, operand);
        return true;
      case Op.Await:
        return this.ordering.await(thread, operand);
    }
  }

  private access(thread: SimulatedThread, line: number, writes: boolean): boolean {
    const { attempts, memory } = this;
    const { core, attempt } = thread;
    if ((attempts.active & ~(1 << core)) !== 0) {
      const real = memory.conflicts(core, line, writes);
      const objecting = real | (attempts.scheme.suspects?.(core, line, writes) ?? 0);
      if (objecting !== 0) {
        this.resolve(thread, attempts.on(objecting), real !== 0);
        return false;
      }
    }
    if (attempt !== undefined) attempts.track(attempt, line, writes);
    memory.touch(thread, line, DATA, writes);
    this.observer?.perform(thread.id, thread.next);
    return true;
  }

  /** Speculation gives way to any request, but only once no ordinary transaction is left to refuse that. */
  private resolve(requester: SimulatedThread, holders: Attempt[], isTrue: boolean): void {
    const { attempts } = this;
    const undoing = holders.find(({ isAborted }) => isAborted);
    if (undoing !== undefined) return attempts.stallOn(requester, undoing);
    const ordinary = holders.filter(({ isSpeculative }) => !isSpeculative);
    const { account } = ordinary.length === 0 ? holders[0] : (requester.attempt ?? ordinary[0]);
    account[isTrue ? "trueConflicts" : "falseConflicts"]++;
    if (ordinary.length === 0) for (const holder of holders) attempts.abort(holder);
    else if (requester.attempt?.isSpeculative) this.speculation.resolve(requester, ordinary);
    else attempts.scheme.resolve(requester, ordinary);
  }

  private enter(thread: SimulatedThread, lock: number): boolean {
    if (!this.setup.transactional.has(lock)) return this.locks.take(thread, lock);
    const section = sectionAt(thread.program, thread.next);
    if (section === undefined) {
      const isTaken = this.locks.take(thread, lock);
      if (isTaken) this.lockAccounts[lock].fallbacks++;
      return isTaken;
    }
    if (!this.locks.elide(thread, section)) return false;
    if (thread.attempt === undefined) this.attempts.begin(thread, this.lockAccounts[lock], false);
    this.memory.touch(thread, lock, LOCK_WORDS, false);
    return true;
  }

  private leave(thread: SimulatedThread, lock: number): boolean {
    const { section, attempt } = thread;
    if (section === undefined) this.locks.release(thread, lock);
    else if (thread.next === section.end) {
      if (!attempt!.isSpeculative) return this.attempts.commit(attempt!);
      this.locks.leave(thread, thread.time);
      this.speculation.reachCheckpoint(thread);
    }
    return true;
  }

  private meet(thread: SimulatedThread, episode: number): boolean {
    const { barrier } = this.workload.episodes[episode];
    const account = this.barrierAccounts[barrier];
    if (thread.arrivedAt !== thread.next) {
      thread.arrivedAt = thread.next;
      this.observer?.perform(thread.id, thread.next);
      this.ordering.arrive(thread, episode);
      return false;
    }
    const mayPass = this.setup.speculative.has(barrier) && this.canSpeculate(thread, thread.next + 1);
    if (mayPass && this.speculation.begin(thread, episode, account)) return true;
    thread.aborts = 0;
    return this.ordering.depart(thread, episode, account);
  }
}
