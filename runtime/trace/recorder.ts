// The LARD interface with a trace of every call. The backend behind it runs and reports as it would without.
//
// Each call and its event are one step under the trace's lock, so the trace has the very order that the backend saw.
import type { Site } from "../abi.js";
import { type AccessKind, type PastAccess, READ, type Time, WRITE, atomicKind, isWrite } from "../backends/access.js";
import type { Backend } from "../backends/backend.js";
import type { Subject } from "../hooks.js";
import { type AtomicOperation, Effect, type Elements, Lard, type Occasion } from "../lard.js";
import type { Region } from "../region.js";
import type { ThreadId, ThreadKind, ThreadTable } from "../sync/threads.js";
import { BranchLog } from "./branches.js";
import type { Callers } from "./callers.js";
import { AtomicFlag, EventKind, MAX_VALUE_BYTES, OPERATIONS, PURPOSES, UNTRACKED } from "./format.js";
import type { HeldRaces } from "./held-races.js";
import { Numbered, type TraceWriter } from "./writer.js";

const { asUintN } = BigInt;

/** The bits of an atomic's value, as two unsigned halves. */
function halvesOf(value: unknown, shift: number): [low: number, high: number] {
  if (typeof value === "bigint") return [Number(asUintN(32, value)), Number(asUintN(32, value >> 32n))];
  return [shift < 2 ? (value as number) & ((1 << (8 << shift)) - 1) : (value as number) >>> 0, 0];
}

const NO_OCCASION: Occasion = { purpose: "hook", site: 0 };

export class Recorder extends Lard {
  override readonly recording = true;
  readonly branches: BranchLog;
  private inStep = false;
  /** The last plain write, whose value is not there until the check has returned. */
  private unread: Uint8Array | undefined = undefined;
  private unreadStart = 0;
  private unreadEnd = 0;
  /** Writes that were probed belong to a call with several ranges, which may store only after the last check. */
  private probedWrites = 0;
  private readonly namedSites = new Set<Site>();
  /** The last epoch in the trace. Absent until this host has a client of the hooks, as nobody else restores accesses. */
  private epoch: { slot: number; time: Time } | undefined = undefined;

  constructor(backend: Backend, threads: ThreadTable, thread: ThreadId, private readonly races: HeldRaces, private readonly writer: TraceWriter, private readonly callers?: Callers) {
    super(backend, threads, thread, races.hold);
    this.branches = new BranchLog(writer, (work) => this.locked(work));
    this.step(() => writer.event(EventKind.Start, writer.thread(thread)));
  }

  /** This host has a client of the hooks, such as the `lard` package. */
  noteClient(): void {
    this.epoch ??= { slot: -1, time: 0 };
    this.step(() => this.writer.event(EventKind.Client));
  }

  /** This host has run the last of its code. */
  finish(): void {
    this.step(() => this.writer.event(EventKind.Finish));
  }

  override createRegion(byteLength: number, createdAt: Site): Region {
    const region = super.createRegion(byteLength, createdAt);
    const { writer } = this;
    this.step(() => {
      region.handle.number = writer.next(Numbered.Region);
      writer.event(EventKind.Region, region.handle.number, byteLength, writer.site(createdAt));
    });
    return region;
  }

  override access(region: Region, start: number, end: number, kind: AccessKind, site: Site, subject?: Elements | Subject): void {
    // An atomic load checks itself through here.
    if (this.inStep) return super.access(region, start, end, kind, site, subject);
    this.nameSubject(site, start, subject);
    this.callers?.touchesData();
    if (this.tracking && kind !== WRITE) this.branches.user?.reads(region, start, end, site);
    this.step(() => {
      const refused = this.races.isRefused(() => super.access(region, start, end, kind, site, subject));
      const { contents } = region;
      const hasValue = !refused && contents !== undefined && end - start <= MAX_VALUE_BYTES && end <= contents.length;
      this.writeAccess(region, start, end, kind, site, refused, hasValue && !isWrite(kind) ? contents : undefined);
      // An atomic field is released before it is stored, so the next event would find its old value.
      if (kind !== WRITE) return;
      if (this.probedWrites > 0) {
        this.probedWrites--;
      } else if (hasValue) {
        this.unread = contents;
        this.unreadStart = start;
        this.unreadEnd = end;
      }
    });
  }

  /** A probe matters only if it finds a race, and is then an access that was not made. */
  override probe(region: Region, start: number, end: number, kind: AccessKind, site: Site, subject?: Elements | Subject): void {
    this.step(() => {
      if (this.races.isRefused(() => super.probe(region, start, end, kind, site, subject))) this.probedWrites = 0;
      else if (isWrite(kind)) this.probedWrites++;
      if (this.races.count > 0) this.writeAccess(region, start, end, kind, site, true);
    });
  }

  override shortcut(): undefined {
    return undefined;
  }

  override atomic<Value>(region: Region, offset: number, shift: number, operation: AtomicOperation<Value>, site: Site, subject?: Elements | Subject): Value {
    const { writer } = this;
    const { effect } = operation;
    const end = offset + (1 << shift);
    if (this.tracking && effect !== Effect.Store) this.branches.user?.reads(region, offset, end, site);
    const called = this.tracking ? this.callers?.of(operation, offset, site) ?? 0 : 0;
    return this.step(() => {
      const found = operation.peek();
      const writes = effect === Effect.CompareExchange ? operation.expects(found) : effect !== Effect.Load;
      const place = [region.handle.number!, offset, shift, writer.site(site), OPERATIONS.indexOf(operation.name)];
      const values = writes ? [...halvesOf(found, shift), ...halvesOf(operation.preview(found), shift), writer.site(called)] : halvesOf(found, shift);
      const prepare = (flags: number): void => writer.prepare(this.tag(EventKind.Atomic), ...place, flags | (writes ? AtomicFlag.Writes : 0), ...values);
      const committing: AtomicOperation<Value> = {
        effect,
        name: operation.name,
        peek: () => operation.peek(),
        expects: (value) => operation.expects(value),
        preview: (value) => operation.preview(value),
        perform: () => writer.log.commitWith(operation),
      };
      let result = found;
      prepare(0);
      if (this.races.isRefused(() => (result = super.atomic(region, offset, shift, committing, site, subject)))) prepare(AtomicFlag.Refused);
      writer.log.commit();
      this.branches.count(region, offset, end, atomicKind(writes ? WRITE : READ, shift), site);
      return result;
    });
  }

  override acquire(region: Region, offset: number, type: number, occasion = NO_OCCASION): void {
    if (occasion.purpose === "wait") this.branches.user?.waits(region, offset);
    this.step(() => {
      this.writeCellEvent(EventKind.Acquire, region, offset, occasion, type);
      super.acquire(region, offset, type, occasion);
    });
  }

  override release(region: Region, offset: number, type: number, occasion = NO_OCCASION, replace = false): void {
    this.step(() => {
      this.writeCellEvent(EventKind.Release, region, offset, occasion, type, replace);
      super.release(region, offset, type, occasion, replace);
    });
  }

  override inWaiterList<Result>(region: Region, offset: number, inside: () => Result, occasion = NO_OCCASION): Result {
    this.callers?.waits();
    return this.step(() => {
      this.writeCellEvent(EventKind.WaiterList, region, offset, occasion);
      return super.inWaiterList(region, offset, inside, occasion);
    });
  }

  /** The message's number travels at the end of its clock. */
  override send(site?: Site): Time[] {
    return this.step(() => {
      const message = this.writer.next(Numbered.Message);
      this.writer.event(this.tag(EventKind.Send), message);
      return [...super.send(site), message];
    });
  }

  override receive(clock: readonly Time[]): void {
    this.step(() => {
      this.writer.event(this.tag(EventKind.Receive), clock[clock.length - 1]);
      super.receive(clock.slice(0, -1));
    });
  }

  override settle(): void {
    if (this.inStep) super.settle();
    else this.step(() => super.settle());
  }

  override clearHistory(region: Region, start: number, end: number): void {
    this.step(() => {
      this.writer.event(EventKind.Clear, region.handle.number!, start, end - start);
      super.clearHistory(region, start, end);
    });
  }

  override copyHistory(source: Region, start: number, end: number, target: Region, to: number): void {
    this.step(() => {
      this.writer.event(EventKind.Copy, source.handle.number!, start, end - start, target.handle.number!, to);
      super.copyHistory(source, start, end, target, to);
    });
  }

  override restoreHistory(region: Region, access: PastAccess): void {
    const { start, end, kind, site, slot, time } = access;
    this.step(() => {
      this.writer.event(EventKind.Restore, region.handle.number!, start, end - start, kind, this.writer.site(site), slot, time);
      super.restoreHistory(region, access);
    });
  }

  override forkThread(kind: ThreadKind, startedAt: Site): ThreadId {
    return this.step(() => {
      const id = super.forkThread(kind, startedAt);
      this.writer.event(EventKind.Fork, this.writer.thread(id), kind, this.writer.site(startedAt));
      return id;
    });
  }

  override switchThread(id: ThreadId): ThreadId {
    if (id === this.thread.id) return id;
    this.awaitHandover(id);
    const previous = this.locked(() => {
      this.writer.event(EventKind.Switch, this.writer.thread(id));
      return super.switchThread(id);
    });
    // As without a trace, a scheduler cannot refuse to switch.
    this.races.raise();
    return previous;
  }

  override joinThread(id: ThreadId): void {
    if (id === this.thread.id) return;
    this.awaitHandover(id);
    this.step(() => {
      this.writer.event(EventKind.Join, this.writer.thread(id));
      super.joinThread(id);
    });
  }

  /** The host that still runs a thread needs the trace's lock to let go of it, so we wait without that lock. */
  private awaitHandover(id: ThreadId): void {
    if (this.threads.isLogical(id)) this.threads.open(id);
  }

  private step<Result>(work: () => Result): Result {
    const result = this.locked(work);
    if (this.races.count === 0) return result;
    const thrown = this.races.raise();
    if (thrown.length > 0) throw thrown[0];
    return result;
  }

  private locked<Result>(work: () => Result): Result {
    return this.writer.locked(() => {
      try {
        this.inStep = true;
        if (this.unread !== undefined) this.writer.stored(this.unread, this.unreadStart, this.unreadEnd);
        this.unread = undefined;
        const result = work();
        if (this.epoch !== undefined) this.writeEpoch(this.epoch);
        // A thrown race may end in a kill, which leaves no time to write.
        if (this.races.isRefusing) this.writer.log.flush();
        return result;
      } finally {
        this.inStep = false;
      }
    });
  }

  private tag(kind: EventKind): number {
    return this.tracking ? kind : kind | UNTRACKED;
  }

  private writeAccess(region: Region, start: number, end: number, kind: AccessKind, site: Site, refused: boolean, contents?: Uint8Array): void {
    this.writer.access(region.handle.number!, start, end, kind, !this.tracking, this.writer.site(site), refused, contents);
    this.branches.count(region, start, end, kind, site);
  }

  private writeCellEvent(kind: EventKind, region: Region, offset: number, { purpose, site }: Occasion, type = 0, replace = false): void {
    this.writer.event(this.tag(kind), region.handle.number!, offset, PURPOSES.indexOf(purpose), this.writer.site(site), type, Number(replace));
  }

  private writeEpoch(epoch: { slot: number; time: Time }): void {
    const { slot, time } = this.thread;
    if (slot === epoch.slot && time === epoch.time) return;
    this.writer.event(EventKind.Epoch, slot, time);
    epoch.slot = slot;
    epoch.time = time;
  }

  /** Describing a subject costs too much for every access, so each site is asked once. */
  private nameSubject(site: Site, offset: number, subject: Elements | Subject | undefined): void {
    if (subject === undefined || !("describe" in subject) || site === 0 || this.namedSites.has(site)) return;
    this.namedSites.add(site);
    const name = subject.describe(offset).name.replace(/\[\d+\]$/, "");
    this.step(() => this.writer.subject(this.writer.site(site), name));
  }
}
