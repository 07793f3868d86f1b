// Drives the real LARD interface and a backend from a trace, with one `Lard` for each host that the run had.
import { type PastAccess, READ, type Time, WRITE, atomicKind } from "../../runtime/backends/access.js";
import type { Backend, BackendDefinition } from "../../runtime/backends/backend.js";
import { type AtomicOperation, Effect, Lard, type Race } from "../../runtime/lard.js";
import { type Address, Heap, MAX_HEAP_BYTES } from "../../runtime/memory/heap.js";
import type { Region, RegionHandle } from "../../runtime/region.js";
import { DataRaceError } from "../../runtime/report/reporter.js";
import { WAITER_LIST } from "../../runtime/sync/cells.js";
import { type ThreadId, ThreadKind, ThreadTable } from "../../runtime/sync/threads.js";
import { EventKind } from "../../runtime/trace/format.js";
import { type Counts, Mailbox } from "../execution/messages.js";
import type { Definitions } from "../trace/definitions.js";
import type { TraceEvent } from "../trace/event.js";
import type { Configuration } from "./configurations.js";
import { Epochs } from "./epochs.js";
import { untrackedSite } from "./sites.js";

export interface ReplayOutcome {
  /** How many accesses were found to race. */
  racingAccesses: number;
  /** Whether the program used the hooks, as the `lard` package does. */
  hadClient: boolean;
}

/** Must throw a `DataRaceError` if the recorded run refused the access. */
export type ReplayHandler = (race: Race, refuses: boolean) => void;

interface Host {
  lard: Lard;
  backend: Backend;
  regions: (Region | undefined)[];
}

const nothing = (): undefined => undefined;

/** The recorded run has settled what an atomic did, so only its effect is left. */
const replayed = (effect: Effect): AtomicOperation<undefined> => ({ effect, name: "load", peek: nothing, expects: () => false, preview: nothing, perform: nothing });
const LOAD = replayed(Effect.Load);
const STORE = replayed(Effect.Store);
const READ_MODIFY_WRITE = replayed(Effect.ReadModifyWrite);

const shiftOf = (size: number): number => 31 - Math.clz32(size);
const typeOfCell = (size: number): number => (size === 0 ? WAITER_LIST : shiftOf(size));

export class Replay {
  readonly outcome: ReplayOutcome = { racingAccesses: 0, hadClient: false };
  readonly heap = Heap.create(MAX_HEAP_BYTES);
  readonly threads = new ThreadTable(this.heap, ThreadTable.create(this.heap));
  private readonly state: Address;
  private readonly hosts: Host[] = [];
  private readonly handles: RegionHandle[] = [];
  private readonly threadIds: ThreadId[] = [];
  private readonly threadNumbers = new Map<ThreadId, number>();
  private readonly messages: Mailbox<Time[]>;
  private readonly epochs = new Epochs();
  /** Where switches are ignored, the clock of the host that last ran a logical thread, or that forked it. */
  private readonly standIns = new Map<number, { clock: Time[]; started: boolean }>();
  private refusing = false;

  constructor(
    private readonly definitions: Definitions,
    private readonly backend: BackendDefinition,
    private readonly configuration: Configuration,
    receipts: Counts,
    private readonly handle: ReplayHandler,
  ) {
    this.state = backend.create(this.heap);
    this.messages = new Mailbox(receipts);
  }

  /** The trace's number for the thread that made an access. */
  threadOf({ slot, time }: PastAccess): number {
    return this.threadNumbers.get(this.threads.holderOf(slot, time).id)!;
  }

  statistics(): Record<string, number> {
    return (this.hosts.find(Boolean)?.backend ?? this.backend.open(this.heap, this.state, 1)).statistics();
  }

  apply(event: TraceEvent): void {
    if (event.kind === EventKind.Start) return this.start(event);
    const host = this.hosts[event.host];
    switch (event.kind) {
      case EventKind.Access:
      case EventKind.Atomic:
        return event.refused ? this.refuse(host, event) : this.touch(host, event);
      case EventKind.Acquire:
      case EventKind.Release:
      case EventKind.WaiterList:
      case EventKind.Send:
      case EventKind.Receive:
        return !event.untracked || this.configuration.untrackedSynchronization ? this.synchronize(host, event) : undefined;
      case EventKind.Clear:
        return this.clear(host, event.region, event.offset, event.size);
      case EventKind.Copy:
        return this.copy(host, event);
      case EventKind.Restore:
        return this.restore(host, event);
      case EventKind.Fork:
      case EventKind.Switch:
      case EventKind.Join:
        return this.configuration.switches ? this.schedule(host, event) : this.scheduleOnHost(host, event);
      case EventKind.Region:
        this.handles[event.region] = (host.regions[event.region] = host.lard.createRegion(event.size, event.site)).handle;
        this.handles[event.region].number = event.region;
        return;
      case EventKind.Epoch:
        return this.epochs.pair(event, host.lard.thread);
      case EventKind.Client:
        this.outcome.hadClient = true;
        return;
      case EventKind.Finish:
        return host.lard.settle();
    }
  }

  private start({ host, thread }: TraceEvent): void {
    const backend = this.backend.open(this.heap, this.state, host);
    this.hosts[host] = { lard: new Lard(backend, this.threads, this.idOf(thread), (race) => this.onRace(race)), backend, regions: [] };
  }

  /** A thread that nobody forked is ordered after nothing. */
  private idOf(thread: number): ThreadId {
    return this.threadIds[thread] ?? this.enrol(thread, this.threads.add(ThreadKind.Main, 0));
  }

  private enrol(thread: number, id: ThreadId): ThreadId {
    this.threadNumbers.set(id, thread);
    return (this.threadIds[thread] = id);
  }

  private onRace(race: Race): void {
    if (!race.late) this.outcome.racingAccesses++;
    this.handle(race, this.refusing && !race.late);
  }

  private regionOf(host: Host, region: number): Region {
    return (host.regions[region] ??= host.lard.openRegion(this.handles[region]));
  }

  /** An access that was made goes into the history, whatever this detector thinks of it. */
  private touch(host: Host, event: TraceEvent): void {
    const { offset, size, writes, untracked } = event;
    const isAtomic = event.kind === EventKind.Atomic;
    const checks = !untracked || this.configuration.untrackedAccesses;
    const orders = isAtomic && (!untracked || this.configuration.untrackedSynchronization);
    if (!checks && !orders) return;
    const { lard } = host;
    const region = this.regionOf(host, event.region);
    const site = untracked ? untrackedSite(event.site) : event.site;
    const kind = isAtomic ? atomicKind(writes ? WRITE : READ, shiftOf(size)) : event.accessKind;
    if (!isAtomic) return event.refused ? lard.probe(region, offset, offset + size, kind, site) : lard.access(region, offset, offset + size, kind, site);

    const shift = shiftOf(size);
    const isStore = event.operation === "store";
    if (!orders) return lard.access(region, offset, offset + size, kind, site);
    if (checks) return lard.atomic(region, offset, shift, isStore ? STORE : writes ? READ_MODIFY_WRITE : LOAD, site);
    if (!isStore) lard.acquire(region, offset, shift);
    if (writes) lard.release(region, offset, shift, undefined, isStore);
  }

  /** An access that was refused is checked, and refused again if it races. */
  private refuse(host: Host, event: TraceEvent): void {
    try {
      this.refusing = this.definitions.run?.onRace !== "continue";
      this.touch(host, event);
    } catch (error) {
      if (!(error instanceof DataRaceError)) throw error;
    } finally {
      this.refusing = false;
    }
  }

  private synchronize(host: Host, event: TraceEvent): void {
    const { lard } = host;
    if (event.kind === EventKind.Send) return this.messages.put(event.message, lard.send());
    if (event.kind === EventKind.Receive) return this.messages.take(event.message, (clock) => lard.receive(clock));
    const region = this.regionOf(host, event.region);
    if (event.kind === EventKind.Acquire) return lard.acquire(region, event.offset, typeOfCell(event.size));
    if (event.kind === EventKind.Release) return lard.release(region, event.offset, typeOfCell(event.size), undefined, event.replaces);
    return lard.inWaiterList(region, event.offset, nothing);
  }

  // In the dissertation a lock's clock is part of the lock object, so it is born and moved with that whatever the detector
  // heeds. Here clocks are in the shadow, and so they are cleared and copied even when access histories are not.

  private clear(host: Host, number: number, offset: number, size: number): void {
    const region = this.regionOf(host, number);
    if (this.configuration.clears) host.lard.clearHistory(region, offset, offset + size);
    else region.cells.clear(offset, offset + size);
  }

  private copy(host: Host, { region, offset, size, targetRegion, targetOffset }: TraceEvent): void {
    const source = this.regionOf(host, region);
    const target = this.regionOf(host, targetRegion);
    if (this.configuration.copies) return host.lard.copyHistory(source, offset, offset + size, target, targetOffset);
    host.lard.settle();
    // A copy also says that its target is being reused, which is a clear.
    if (this.configuration.clears) target.history.clear(targetOffset, targetOffset + size);
    target.cells.copy(source.cells, offset, offset + size, targetOffset);
  }

  private restore(host: Host, event: TraceEvent): void {
    const { offset, size, accessKind: kind, site } = event;
    const epoch = this.epochs.translate(event);
    if (epoch !== undefined) host.lard.restoreHistory(this.regionOf(host, event.region), { ...epoch, kind, site, start: offset, end: offset + size });
  }

  private schedule({ lard }: Host, { kind, otherThread, otherKind, site }: TraceEvent): void {
    if (kind === EventKind.Fork) this.enrol(otherThread, lard.forkThread(otherKind, site));
    else if (kind === EventKind.Switch) lard.switchThread(this.idOf(otherThread));
    else lard.joinThread(this.threadIds[otherThread]);
  }

  /** Forks and joins are the program's synchronization, so they still order the hosts that run the threads. */
  private scheduleOnHost(host: Host, event: TraceEvent): void {
    const { lard } = host;
    const other = this.standIns.get(event.otherThread);
    if (event.kind === EventKind.Switch) {
      const leaving = this.standIns.get(event.thread);
      if (leaving !== undefined) leaving.clock = lard.send();
      if (other?.started === false) lard.receive(other.clock);
      if (other !== undefined) other.started = true;
    } else if (event.otherKind < ThreadKind.Logical) {
      this.schedule(host, event);
    } else if (event.kind === EventKind.Fork) {
      this.standIns.set(event.otherThread, { clock: lard.send(), started: false });
    } else {
      lard.receive(other!.clock);
    }
  }
}
