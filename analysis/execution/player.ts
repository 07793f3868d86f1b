// The driver of every model: it plays the events of a trace to a `Listener`. What was untracked is left out.
import { READ, WRITE, atomicKind } from "../../runtime/backends/access.js";
import { EventKind, MAX_BRANCHES, type PurposeName } from "../../runtime/trace/format.js";
import { Epochs } from "../replay/epochs.js";
import type { TraceEvent } from "../trace/event.js";
import { stepOf } from "./inference/values.js";
import { type Listener, Role } from "./listener.js";
import { Memory } from "./memory.js";
import { Mailbox } from "./messages.js";
import { type Origin, originOf } from "./origin.js";
import { type Runner, Runners } from "./runners.js";
import { Sections } from "./sections.js";
import type { Survey } from "./survey.js";
import { type SyncObject, Syncs } from "./syncs.js";

const ROLES: Partial<Record<PurposeName, Role>> = { lock: Role.Lock, barrier: Role.Barrier, condition: Role.Condition };

const branchOf = ({ host, branch }: TraceEvent): number => host * MAX_BRANCHES + branch;

export class Player {
  private readonly syncs: Syncs;
  private readonly runners: Runners;
  private readonly memory: Memory;
  private readonly sections: Sections;
  private readonly messages: Mailbox<SyncObject>;
  /** To a thread's number in the trace, and its time in the model. */
  private readonly epochs = new Epochs();
  private now = 0;
  private readonly lastWriteWasTracked: boolean[] = [];

  constructor(private readonly survey: Survey, private readonly listener: Listener) {
    this.syncs = new Syncs(listener);
    this.runners = new Runners(survey, this.syncs, listener);
    this.memory = new Memory(survey.space, this.syncs, listener);
    this.sections = new Sections(listener);
    this.messages = new Mailbox(survey.receipts, (sync) => this.syncs.forget(sync));
  }

  play(event: TraceEvent): void {
    this.now++;
    if (event.kind === EventKind.Access && event.writes) this.lastWriteWasTracked[event.host] = !event.untracked;
    if (event.kind === EventKind.Access || event.kind === EventKind.Atomic) this.memory.accesses++;
    if (event.untracked) return;
    const { memory, runners, sections } = this;
    const runner = runners.get(event.thread);
    switch (event.kind) {
      case EventKind.Access:
        sections.goOn(runner);
        return memory.access(runner, event, event.accessKind);
      case EventKind.Stored:
        return this.lastWriteWasTracked[event.host] ? memory.stored(runner, event) : undefined;
      case EventKind.Atomic:
        return this.atomic(runner, event);
      case EventKind.Acquire:
      case EventKind.Release:
      case EventKind.WaiterList:
        return this.synchronize(runner, event);
      case EventKind.Clear:
        return memory.clear(event.region, event.offset, event.size);
      case EventKind.Copy:
        return memory.copy(event);
      case EventKind.Epoch:
        return this.epochs.pair(event, { slot: runner.recorded, time: runners.timeOf(runner) });
      case EventKind.Restore:
        return this.restore(event);
      case EventKind.Watch:
        return this.watch(runner, event);
      case EventKind.Unwatch:
        return this.listener.unwatch?.(branchOf(event), event.waits);
      case EventKind.Retest:
        return this.listener.retest?.(event.testSite, event.site);
      default:
        sections.goOn(runner);
        return this.schedule(runner, event);
    }
  }

  private atomic(runner: Runner, event: TraceEvent): void {
    const { sections } = this;
    const { writes, size } = event;
    const kind = atomicKind(writes ? WRITE : READ, 31 - Math.clz32(size));
    const address = this.survey.space.find(event.region, event.offset);
    const isStore = event.operation === "store";
    if (event.refused) return this.memory.access(runner, event, kind, 0, isStore ? undefined : this.syncs.find(address, size));
    const { role, lock, barrier } = this.survey.atomicCells.get(address)!;
    const sync = this.syncs.at(address, size, role);
    const origin = originOf(event.site, runner.recorded, kind);
    const called = originOf(event.calledSite || event.site, runner.recorded, kind);
    if (role !== Role.Barrier) sections.goOn(runner);
    else if (barrier !== undefined && stepOf(event) === barrier.step) sections.arriveAtCounter(runner, sync, barrier.parties, called);
    if (writes && lock?.frees(event)) sections.unlock(runner, sync, origin);
    if (!isStore) this.listener.acquire?.(runner.thread, sync, origin);
    this.memory.access(runner, event, kind);
    if (writes) this.runners.release(runner, sync, origin, isStore);
    if (writes && lock?.takes(event)) sections.lock(runner, sync, called);
  }

  private synchronize(runner: Runner, event: TraceEvent): void {
    const { sections } = this;
    const { kind, purpose } = event;
    const sync = this.cellOf(event);
    const origin = originOf(event.site, runner.recorded);
    if (sync.role !== Role.Barrier || purpose === "barrier") sections.goOn(runner);
    if (kind === EventKind.Release) {
      if (purpose === "lock") sections.unlock(runner, sync, origin);
      if (purpose === "barrier") sections.arrive(runner, sync, origin);
      return this.runners.release(runner, sync, origin, event.replaces);
    }
    this.listener.acquire?.(runner.thread, sync, origin);
    if (purpose === "lock") sections.lock(runner, sync, origin);
    if (purpose === "barrier") sections.depart(runner, sync, origin);
    if (purpose === "notify" || purpose === "wake") this.listener[purpose]?.(runner.thread, sync, origin);
    if (kind === EventKind.WaiterList) this.runners.release(runner, sync, origin);
  }

  /** A waiter list belongs to the lock or barrier whose cell it is on. */
  private cellOf({ region, offset, size, purpose }: TraceEvent): SyncObject {
    const address = this.survey.space.find(region, offset);
    const role = ROLES[purpose] ?? this.survey.atomicCells.get(address)?.role ?? Role.Flag;
    return this.syncs.at(address, size, size === 0 && role === Role.Flag ? Role.Condition : role);
  }

  private watch({ thread, recorded }: Runner, event: TraceEvent): void {
    const { goesOn, size, wasRead } = event;
    const { accesses } = this.memory;
    this.listener.watch?.({
      thread, branch: branchOf(event), goesOn, test: originOf(event.testSite, recorded),
      address: this.survey.space.find(event.region, event.offset), size,
      read: originOf(event.site, recorded, event.accessKind), wasRead, firstRead: accesses - event.firstAge, lastRead: accesses - event.lastAge,
    });
  }

  private restore(event: TraceEvent): void {
    const epoch = this.epochs.translate(event);
    if (epoch !== undefined) this.memory.access(this.runners.get(epoch.slot), event, event.accessKind, epoch.time);
  }

  private schedule(runner: Runner, event: TraceEvent): void {
    const { runners } = this;
    const origin = originOf(event.kind === EventKind.Fork ? event.site : 0, runner.recorded);
    switch (event.kind) {
      case EventKind.Send:
        return this.send(runner, event.message, origin);
      case EventKind.Receive:
        return this.messages.take(event.message, (sync) => this.listener.acquire?.(runner.thread, sync, origin));
      case EventKind.Fork:
        return runners.fork(runner, event.otherThread, origin);
      case EventKind.Join:
        return runners.join(runner, event.otherThread, this.now);
      case EventKind.Switch:
      case EventKind.Finish:
        return this.survey.lastEvents[runner.recorded] === this.now ? runners.end(runner) : undefined;
    }
  }

  private send(runner: Runner, message: number, origin: Origin): void {
    const sync = this.syncs.create();
    this.runners.release(runner, sync, origin);
    this.messages.put(message, sync);
  }
}
