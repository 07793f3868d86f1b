// The LARD interface (Wood 2014, §4.2): all that a language runtime tells the detector. Its five parts are accesses,
// synchronization, clearing history, copying history and thread identity. Each host has one `Lard`.
//
// Clients see regions, bytes and threads. The backend behind it keeps the access histories; vector clocks are kept
// here, so that every backend has the same happens-before.
import type { Site } from "./abi.js";
import { type AccessKind, type PastAccess, READ, type Time, WRITE, atomicKind, isWrite } from "./backends/access.js";
import { type Backend, type LateRace, Recording, type Shortcut, type Sweeper } from "./backends/backend.js";
import type { Purpose, Subject } from "./hooks.js";
import { isHeld, lock } from "./memory/lock.js";
import { load, store } from "./memory/natives.js";
import { Region, RegionAllocator, type RegionHandle } from "./region.js";
import { Backoff } from "./sync/backoff.js";
import { type Cell, type Cells, SNAPSHOT, WAITER_LIST } from "./sync/cells.js";
import { Synchronization } from "./sync/synchronization.js";
import { type Thread, type ThreadId, type ThreadKind, type ThreadTable } from "./sync/threads.js";
import { DETACHED, fromArray, toArray } from "./sync/vector.js";
import type { OperationName } from "./trace/format.js";
import { Usage, use } from "./usage.js";

/** The array through which memory was accessed, so that a report can name the element. */
export interface Elements {
  readonly byteOffset: number;
  readonly shift: number;
}

export interface Race {
  region: Region;
  own: PastAccess;
  /** What `own` races with, the latest first. */
  others: PastAccess[];
  subject?: Elements | Subject;
  /** The accesses overlapped in real time, and `own` has already happened. */
  late?: boolean;
}

/** Throws to refuse the access. If it returns, the access goes ahead and enters the history. */
export type RaceHandler = (race: Race) => void;

/** What an acquire or a release was for. Only traces and reports care. */
export interface Occasion {
  purpose: Purpose | "wait" | "wake" | "timeout" | "notify";
  site: Site;
}

export const enum Effect {
  Load,
  Store,
  ReadModifyWrite,
  CompareExchange,
}

/** An atomic operation of the program. None of its methods may run the program's code. */
export interface AtomicOperation<Value> {
  readonly effect: Effect;
  readonly name: OperationName;
  /** Reads the cell atomically. */
  peek(): Value;
  /** For a compare-exchange, whether it would succeed on finding `value`. */
  expects(value: Value): boolean;
  /** What it would leave in a cell that holds `value`. Only a trace asks. */
  preview(value: Value): Value;
  perform(): Value;
}

/** Hears of each access and wait of one host, tracked or not, just before it is checked. It must not throw. */
export interface Observer {
  access(region: Region, start: number, end: number, kind: AccessKind, site: Site, subject: Elements | Subject | undefined): void;
  /** Must call `perform` once, and return its value. */
  atomic<Value>(region: Region, offset: number, shift: number, operation: AtomicOperation<Value>, site: Site, perform: () => Value): Value;
  wait(region: Region, offset: number): void;
  /** A shortcut that declines each access that `access` must hear of. */
  narrow(shortcut: Shortcut, region: Region, byteOffset: number, shift: number, kind: AccessKind): Shortcut;
  /** Whether a loop may now make accesses of which it will not hear. */
  allowsSweep(region: Region): boolean;
}

/** Not `undefined`, which an operation can give. */
const NEEDS_LOCK = Symbol();

export class Lard {
  /** Asked by each new `Lard`, since an observer that came later would miss the shortcuts already given out. */
  static findObserver: () => Observer | undefined = () => undefined;

  /** Clients only read these two. */
  thread: Thread;
  tracking = true;
  /** Accesses that a loop has made and not yet recorded. They are flushed before anything orders them. */
  unrecorded: { flush(): void } | undefined = undefined;
  /** True in the `Recorder`. */
  readonly recording: boolean = false;
  private readonly observer = Lard.findObserver();
  private readonly regions: RegionAllocator;
  private readonly backoff = new Backoff();
  private readonly regionOfHistory = new WeakMap<object, Region>();

  constructor(
    private readonly backend: Backend,
    protected readonly threads: ThreadTable,
    thread: ThreadId,
    private readonly onRace: RaceHandler,
  ) {
    this.regions = new RegionAllocator(backend);
    this.thread = threads.open(thread);
    backend.switchTo(this.thread);
  }

  createRegion(byteLength: number, createdAt: Site): Region {
    return this.remember(this.regions.create(byteLength, createdAt));
  }

  openRegion(handle: RegionHandle): Region {
    return this.remember(new Region(this.backend, handle));
  }

  // 1. Accesses.

  /** Checks and records an access to the bytes `[start, end)`, just before it happens. */
  access(region: Region, start: number, end: number, kind: AccessKind, site: Site, subject?: Elements | Subject): void {
    this.observer?.access(region, start, end, kind, site, subject);
    if (!this.tracking) return;
    const others = region.history.access(start, end, kind, site, Recording.IfRaceFree);
    if (others === undefined) return;
    this.raise(region, start, end, kind, site, others, subject);
    region.history.access(start, end, kind, site, Recording.Always);
  }

  /** Only checks, so that an operation on several ranges can be refused before it leaves a mark on any. */
  probe(region: Region, start: number, end: number, kind: AccessKind, site: Site, subject?: Elements | Subject): void {
    const others = this.tracking ? region.history.access(start, end, kind, site, Recording.Never) : undefined;
    if (others !== undefined) this.raise(region, start, end, kind, site, others, subject);
  }

  /** Something to try before `access` for the elements of one view, if the backend has it. */
  shortcut(region: Region, byteOffset: number, byteLength: number, shift: number, kind: AccessKind, skipsRepeats = false): Shortcut | undefined {
    const shortcut = region.history.shortcut?.(byteOffset, byteLength, shift, kind, skipsRepeats);
    return shortcut && (this.observer?.narrow(shortcut, region, byteOffset, shift, kind) ?? shortcut);
  }

  /** For checking a loop's accesses many at a time, if the backend can and no trace needs them one by one. */
  sweeper(region: Region): Sweeper | undefined {
    return this.tracking && !this.recording && this.observer?.allowsSweep(region) !== false ? region.history.sweeper : undefined;
  }

  /** Runs `work` with its accesses unchecked and its synchronization ordering nothing. */
  untracked<Result>(work: () => Result): Result {
    if (!this.tracking) return work();
    this.unrecorded?.flush();
    try {
      this.tracking = false;
      this.backend.switchTo(undefined);
      return work();
    } finally {
      this.tracking = true;
      this.backend.switchTo(this.thread);
    }
  }

  // 2. Synchronization.

  /** Checks and performs an atomic operation on `1 << shift` bytes, in one step with its transfer of clocks. */
  atomic<Value>(region: Region, offset: number, shift: number, operation: AtomicOperation<Value>, site: Site, subject?: Elements | Subject): Value {
    return this.observer === undefined ? this.checkedAtomic(region, offset, shift, operation, site, subject) : this.observedAtomic(region, offset, shift, operation, site, subject);
  }

  /** Apart, because its closure would have every call of `atomic` allocate a context. */
  private observedAtomic<Value>(region: Region, offset: number, shift: number, operation: AtomicOperation<Value>, site: Site, subject?: Elements | Subject): Value {
    return this.observer!.atomic(region, offset, shift, operation, site, () => this.checkedAtomic(region, offset, shift, operation, site, subject));
  }

  private checkedAtomic<Value>(region: Region, offset: number, shift: number, operation: AtomicOperation<Value>, site: Site, subject?: Elements | Subject): Value {
    if (!this.tracking) return operation.perform();
    // Each path below settles in full before it changes the thread's clock.
    if (this.unrecorded !== undefined || this.backend.seemsUnsettled?.() === true) this.settle();
    const { cells } = region;
    const cell = cells.at(offset, shift);
    const { effect } = operation;
    if (effect === Effect.Load || effect === Effect.CompareExchange) {
      const value = this.readUnlocked(region, cell, offset, shift, operation, site);
      if (value !== NEEDS_LOCK) return value;
    }
    if (effect === Effect.Load) this.settle();
    return this.lockedAtomic(region, cell, offset, shift, operation, site, subject, Recording.IfRaceFree, effect === Effect.Load);
  }

  /** Orders this thread after the releases on a cell. The type is log2 of its size, or `WAITER_LIST`. */
  acquire(region: Region, offset: number, type: number, occasion?: Occasion): void {
    if (occasion?.purpose === "wait") this.observer?.wait(region, offset);
    if (!this.tracking) return;
    const { cells } = region;
    this.settle();
    cells.locked(cells.at(offset, type), (cell) => this.acquireCell(cells, cell));
    this.thread.synchronized(Synchronization.Acquire, occasion?.site ?? 0);
  }

  /** Adds all that this thread has done to a cell, or with `replace` leaves only that in it. */
  release({ cells }: Region, offset: number, type: number, occasion?: Occasion, replace = false): void {
    if (!this.tracking) return;
    this.beginRelease();
    cells.locked(cells.at(offset, type), (cell) => (replace ? cells.replace(cell, this.thread) : cells.release(cell, this.thread)));
    this.thread.synchronized(Synchronization.Release, occasion?.site ?? 0);
    this.endRelease();
  }

  /** Enters a waiter list's critical section, runs `inside`, and leaves. */
  inWaiterList<Result>({ cells }: Region, offset: number, inside: () => Result, occasion?: Occasion): Result {
    if (!this.tracking) return inside();
    this.settle();
    const result = cells.locked(cells.at(offset, WAITER_LIST), (cell) => {
      this.acquireCell(cells, cell);
      this.tick();
      cells.release(cell, this.thread);
      return inside();
    });
    this.thread.synchronized(occasion?.purpose === "notify" ? Synchronization.Notify : Synchronization.Wait, occasion?.site ?? 0);
    this.endRelease();
    return result;
  }

  /** Releases into a clock that travels with a message. */
  send(site: Site = 0): Time[] {
    if (!this.tracking) return [];
    this.beginRelease();
    const clock = toArray(this.thread.words, this.thread.vector);
    this.thread.synchronized(Synchronization.Send, site);
    this.endRelease();
    return clock;
  }

  receive(clock: readonly Time[]): void {
    if (this.tracking) this.arrive(Synchronization.Receive, () => this.thread.acquire(fromArray(clock), DETACHED));
  }

  /** Raises any race that overlapped in real time and is not yet known. Every synchronization does this first. */
  settle(): void {
    const races = this.finishChecks();
    if (races !== undefined) this.raiseLate(races);
  }

  // 3. Allocation.

  /** The bytes `[start, end)` hold something new. */
  clearHistory(region: Region, start: number, end: number): void {
    this.settle();
    region.history.clear(start, end);
    region.cells.clear(start, end);
  }

  // 4. Movement.

  /** What the bytes `[start, end)` of `source` held is now at `to` in `target`. */
  copyHistory(source: Region, start: number, end: number, target: Region, to: number): void {
    this.settle();
    target.history.copy(source.history, start, end, to);
    target.cells.copy(source.cells, start, end, to);
  }

  /** Data that has just moved into the region, from where the detector could not see it, had this access. */
  restoreHistory(region: Region, access: PastAccess): void {
    region.history.restore(access);
  }

  // 5. Thread identity.

  /** Makes a thread that is ordered after all that this one has done. */
  forkThread(kind: ThreadKind, startedAt: Site): ThreadId {
    this.beginRelease();
    const id = this.threads.add(kind, startedAt, this.thread);
    this.thread.synchronized(Synchronization.Fork, startedAt);
    this.endRelease();
    return id;
  }

  /** Runs another thread on this host from now on, with no order between the two. Returns the one that ran before. */
  switchThread(id: ThreadId): ThreadId {
    const previous = this.thread.id;
    if (id === previous) return previous;
    // A scheduler cannot refuse to switch, so a race that is found now is only reported.
    const late = this.finishChecks();
    if (late !== undefined) this.reportLate(late);
    this.run(this.threads.open(id));
    this.threads.close(previous);
    return previous;
  }

  /** Orders a thread that is not running before this one. */
  joinThread(id: ThreadId): void {
    if (id !== this.thread.id) this.arrive(Synchronization.Join, () => this.threads.join(id, this.thread));
  }

  /**
   * A load or a failing compare-exchange that takes no lock, so that a spinning thread does not hold up the one it waits
   * for. Gives up if the cell is being written or the access may race.
   */
  private readUnlocked<Value>({ cells, history }: Region, cell: Cell, offset: number, shift: number, operation: AtomicOperation<Value>, site: Site): Value | typeof NEEDS_LOCK {
    const version = load(cells.words, cell);
    if (isHeld(version)) return NEEDS_LOCK;
    const value = operation.peek();
    if (operation.effect === Effect.CompareExchange && operation.expects(value)) return NEEDS_LOCK;
    const hasNews = !cells.isKnownTo(cell, this.thread);
    // A thread that has lost a lock goes the long way, where it backs off.
    if (hasNews && (operation.effect === Effect.CompareExchange || !cells.snapshot(cell))) return NEEDS_LOCK;
    if (load(cells.words, cell) !== version) return NEEDS_LOCK;
    // Raising a race can run other code, which may take a snapshot of its own.
    const late = hasNews ? this.finishChecks() : undefined;
    if (late !== undefined) {
      this.raiseLate(late);
      return NEEDS_LOCK;
    }
    if (history.access(offset, offset + (1 << shift), atomicKind(READ, shift), site, Recording.IfRaceFree) !== undefined) return NEEDS_LOCK;
    if (hasNews && this.thread.acquire(SNAPSHOT, DETACHED)) this.backend.clockChanged();
    this.thread.synchronized(operation.effect as number, site);
    use(Usage.QuietLoads);
    return value;
  }

  private lockedAtomic<Value>(
    region: Region, cell: Cell, offset: number, shift: number,
    operation: AtomicOperation<Value>, site: Site, subject: Elements | Subject | undefined, recording: Recording, isSettled: boolean,
  ): Value {
    const { cells, history } = region;
    const { effect } = operation;
    const end = offset + (1 << shift);
    const reads = effect !== Effect.Store;
    let kind: AccessKind;
    let others: PastAccess[] | undefined;
    let late: LateRace[] | undefined;
    let value: Value | undefined;
    const unlocked = lock(cells.words, cell);
    try {
      const writes = effect === Effect.CompareExchange ? operation.expects(operation.peek()) : effect !== Effect.Load;
      kind = atomicKind(writes ? WRITE : READ, shift);
      // A read comes after the write that it reads, but a refused one must acquire nothing: so check before acquiring,
      // and again if acquiring would answer every objection.
      others = history.access(offset, end, kind, site, recording);
      if (others !== undefined && reads && isSettled) {
        others = uncovered(cells, cell, others, this.thread);
        if (others === undefined && this.acquireCell(cells, cell)) others = history.access(offset, end, kind, site, recording);
      }
      if (recording === Recording.Always) others = undefined;
      if (others === undefined) {
        if (writes || !isSettled) late = this.finishChecks();
        if (reads) this.acquireCell(cells, cell);
        if (writes) this.tick();
        // Adding before the write and dropping after it, a thread that dies in between leaves no edge out.
        const holdsMore = writes && cells.release(cell, this.thread);
        value = operation.perform();
        if (holdsMore) cells.replace(cell, this.thread);
      }
    } finally {
      store(cells.words, cell, unlocked);
    }
    if (others !== undefined) {
      if (isSettled) this.raise(region, offset, end, kind, site, others, subject);
      else this.settle();
      return this.lockedAtomic(region, cell, offset, shift, operation, site, subject, isSettled ? Recording.Always : recording, true);
    }
    this.thread.synchronized(effect as number, site);
    this.endRelease();
    if (effect === Effect.CompareExchange && isWrite(kind)) this.backoff.won(cell);
    else if (effect === Effect.CompareExchange) this.backoff.lost(cell);
    if (late !== undefined) this.raiseLate(late);
    return value as Value;
  }

  /** An acquire that has happened whatever we throw, like the arrival of a message. */
  private arrive(kind: Synchronization, acquire: () => boolean): void {
    const late = this.finishChecks();
    if (acquire()) this.clockChanged();
    this.thread.synchronized(kind, 0);
    if (late !== undefined) this.raiseLate(late);
  }

  private finishChecks(): LateRace[] | undefined {
    this.unrecorded?.flush();
    return this.backend.settle();
  }

  private acquireCell(cells: Cells, cell: Cell): boolean {
    const grew = cells.acquire(cell, this.thread);
    if (grew) this.backend.clockChanged();
    return grew;
  }

  /** The tick comes before the clock is handed on, so a stack overflow between them cannot order a later access. */
  private beginRelease(): void {
    this.settle();
    this.tick();
  }

  private tick(): void {
    this.thread.tick();
    this.clockChanged();
  }

  private clockChanged(): void {
    if (this.tracking) this.backend.clockChanged();
    else this.announceThread();
  }

  /** A thread whose time has run out goes on in a fresh slot. */
  private endRelease(): void {
    if (this.thread.time >= this.threads.timeLimit) this.run(this.threads.renew(this.thread.id));
  }

  private run(thread: Thread): void {
    this.thread = thread;
    this.announceThread();
  }

  private announceThread(): void {
    this.backend.switchTo(this.thread);
    if (!this.tracking) this.backend.switchTo(undefined);
  }

  private raise(region: Region, start: number, end: number, kind: AccessKind, site: Site, others: PastAccess[], subject?: Elements | Subject): void {
    const { slot, time } = this.thread;
    this.onRace({ region, own: { slot, time, kind, site, start, end }, others, subject });
  }

  /** Every one is reported, though only one can be thrown. */
  private raiseLate(races: LateRace[]): void {
    const thrown = this.reportLate(races);
    if (thrown.length > 0) throw thrown[0];
  }

  private reportLate(races: LateRace[]): unknown[] {
    const thrown: unknown[] = [];
    for (const { history, own, other } of races) {
      try {
        this.onRace({ region: this.regionOfHistory.get(history)!, own, others: [other], late: true });
      } catch (error) {
        thrown.push(error);
      }
    }
    return thrown;
  }

  private remember(region: Region): Region {
    this.regionOfHistory.set(region.history, region);
    return region;
  }
}

function uncovered(cells: Cells, cell: Cell, accesses: PastAccess[], thread: Thread): PastAccess[] | undefined {
  const rest = accesses.filter((access) => !cells.covers(cell, access, thread));
  return rest.length > 0 ? rest : undefined;
}
