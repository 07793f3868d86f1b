// Streams the events of a trace, with no allocation for any but those that introduce something.
//
// Every site, region and thread that an event names has been introduced, and its bytes are within its region.
import { KIND_COUNT, isWrite } from "../../runtime/backends/access.js";
import { MAX_HOSTS } from "../../runtime/memory/lock.js";
import { WAITER_LIST } from "../../runtime/sync/cells.js";
import { ThreadKind } from "../../runtime/sync/threads.js";
import { AccessTag, AtomicFlag, EventKind, MAX_BRANCHES, MAX_VALUE_BYTES, OPERATIONS, PREDICTIONS, PURPOSES, UNTRACKED } from "../../runtime/trace/format.js";
import { type ByteSource, Chunks } from "./chunks.js";
import { Definitions } from "./definitions.js";
import { TraceEvent } from "./event.js";
import type { EventStream } from "./stream.js";

/** The most that one buffer can hold. */
const MAX_REGION_BYTES = 2 ** 53;

const decoder = new TextDecoder();

/** What the events of one host are relative to. */
class HostState {
  readonly lastRegions = new Int32Array(PREDICTIONS);
  readonly lastOffsets = new Float64Array(PREDICTIONS);
  writeRegion = 0;
  writeOffset = 0;
  writeSize = 0;
  writeSite = 0;

  constructor(public thread: number) {}
}

export class TraceReader implements EventStream {
  readonly event = new TraceEvent();
  readonly definitions = new Definitions();
  warning: string | undefined = undefined;

  private readonly chunks: Chunks;
  private readonly bytes: Uint8Array;
  private at = 0;
  private end = 0;
  private eventStart = 0;
  private eventEnd = 0;
  private ended = false;
  private readonly hosts: (HostState | undefined)[] = [];
  private host: HostState | undefined = undefined;

  /** This and `next` throw `TraceError`. */
  constructor(private readonly source: ByteSource) {
    this.chunks = new Chunks(source);
    this.bytes = this.chunks.bytes;
  }

  next(): boolean {
    while (this.at < this.end || this.nextChunk()) {
      this.eventStart = this.at;
      const tag = this.bytes[this.at++];
      if (tag >= AccessTag.Always ? this.readAccess(tag) : this.readOther(tag)) return true;
    }
    return false;
  }

  private nextChunk(): boolean {
    const { chunks } = this;
    if (this.ended) return false;
    if (chunks.next()) {
      this.at = 0;
      this.end = chunks.length;
      return true;
    }
    this.ended = true;
    this.warning = `${this.source.name} was cut short at byte ${chunks.position}, and is read up to there`;
    return false;
  }

  private readAccess(tag: number): boolean {
    const { event } = this;
    const host = this.runningHost();
    const site = this.number();
    const prediction = site & (PREDICTIONS - 1);
    const region = tag & AccessTag.HasRegion ? this.number() : host.lastRegions[prediction];
    const distance = this.number();
    const offset = host.lastOffsets[prediction] + (distance & 1 ? -(distance + 1) / 2 : distance / 2);
    const long = tag & AccessTag.Long ? this.number() : 0;
    const size = tag & AccessTag.Long ? Math.floor(long / 2) : 1 << ((tag & AccessTag.Shift) >> 4);
    const kind = tag & AccessTag.Long && tag & AccessTag.HasKind ? this.number() : tag & AccessTag.Write;
    if ((event.hasValue = (tag & AccessTag.HasValue) !== 0)) {
      event.low = this.number() | 0;
      event.high = size > 4 ? this.number() | 0 : 0;
    }
    if (this.at > this.end) return this.overrun();

    if (kind >= KIND_COUNT) this.corrupt(`${kind} is not a valid kind of access`);
    event.kind = EventKind.Access;
    event.accessKind = kind;
    event.thread = host.thread;
    event.untracked = (tag & AccessTag.Untracked) !== 0;
    event.refused = (long & 1) !== 0;
    event.site = this.knownSite(site);
    this.place(region, offset, size);
    host.lastRegions[prediction] = region;
    host.lastOffsets[prediction] = offset;
    if ((event.writes = (tag & AccessTag.Write) !== 0)) {
      host.writeRegion = region;
      host.writeOffset = offset;
      host.writeSize = size;
      host.writeSite = site;
    }
    return true;
  }

  /** Returns false for an event that is only the reader's business. */
  private readOther(tag: number): boolean {
    const length = this.number();
    if (this.at + length > this.end) return this.overrun();
    this.eventEnd = this.at + length;
    const kind: EventKind = tag & ~UNTRACKED;
    this.event.kind = kind;
    this.event.untracked = (tag & UNTRACKED) !== 0;
    const isShown = kind > EventKind.Region ? this.readAction(kind) : this.readDefinition(kind);
    if (this.at > this.eventEnd) this.corrupt("a number runs past the end of its event");
    this.at = this.eventEnd;
    return isShown;
  }

  private readDefinition(kind: EventKind): boolean {
    const { event, definitions } = this;
    switch (kind) {
      case EventKind.Host:
        event.host = this.fieldIn(1, MAX_HOSTS, "host");
        this.host = this.hosts[event.host];
        return false;
      case EventKind.End:
        this.ended = true;
        this.end = 0;
        return false;
      case EventKind.Run:
      case EventKind.Site:
      case EventKind.Subject:
        if (!definitions.add(kind, decoder.decode(this.bytes.subarray(this.at, this.eventEnd)))) this.corrupt("an event's JSON is not well formed");
        return false;
      case EventKind.Region:
        event.thread = this.runningHost().thread;
        event.region = this.fieldIn(1, 2 ** 31 - 1, "region");
        event.offset = 0;
        event.size = this.fieldIn(0, MAX_REGION_BYTES, "size");
        event.site = this.knownSite(this.field());
        definitions.regions[event.region] = { byteLength: event.size, createdAt: event.site };
        return true;
      default:
        return this.corrupt("an event has no kind");
    }
  }

  private readAction(kind: EventKind): boolean {
    const { event } = this;
    if (kind === EventKind.Start) this.startHost();
    const host = this.runningHost();
    event.thread = host.thread;
    switch (kind) {
      case EventKind.Start:
      case EventKind.Finish:
      case EventKind.Client:
        return true;
      case EventKind.Stored:
        this.place(host.writeRegion, host.writeOffset, host.writeSize);
        event.site = host.writeSite;
        event.hasValue = true;
        event.low = this.field() | 0;
        event.high = this.field() | 0;
        return true;
      case EventKind.Atomic:
        return this.readAtomic();
      case EventKind.Acquire:
      case EventKind.Release:
      case EventKind.WaiterList:
        return this.readCell(kind);
      case EventKind.Send:
      case EventKind.Receive:
        event.message = this.field();
        return true;
      case EventKind.Clear:
        this.place(this.field(), this.field(), this.field());
        return true;
      case EventKind.Copy:
        this.place(this.field(), this.field(), this.field());
        this.checkRange((event.targetRegion = this.field()), (event.targetOffset = this.field()), event.size);
        return true;
      case EventKind.Restore:
        this.place(this.field(), this.field(), this.field());
        event.accessKind = this.fieldIn(0, KIND_COUNT - 1, "kind of access");
        event.writes = isWrite(event.accessKind);
        event.site = this.knownSite(this.field());
        return this.readEpoch();
      case EventKind.Epoch:
        return this.readEpoch();
      case EventKind.Fork:
        event.otherThread = this.field();
        event.otherKind = this.fieldIn(ThreadKind.Worker, ThreadKind.Task, "kind of thread");
        event.site = this.knownSite(this.field());
        this.definitions.addThread(event.otherThread, event.otherKind, event.site);
        return true;
      case EventKind.Switch:
      case EventKind.Join:
        event.otherThread = this.field();
        event.otherKind = this.definitions.threads[event.otherThread]?.kind ?? this.corrupt(`thread ${event.otherThread} was never forked`);
        if (kind === EventKind.Switch) host.thread = event.otherThread;
        return true;
      case EventKind.Watch:
        return this.readWatch();
      case EventKind.Unwatch:
        event.branch = this.fieldIn(0, MAX_BRANCHES - 1, "branch");
        event.waits = this.field() !== 0;
        return true;
      case EventKind.Retest:
        event.testSite = this.knownSite(this.field());
        event.site = this.knownSite(this.field());
        return true;
      default:
        // A later lard added this kind, and left the version alone because it is safe to pass over.
        return false;
    }
  }

  /** Only the first host starts with a thread that nobody forked. */
  private startHost(): void {
    const { threads } = this.definitions;
    const thread = this.field();
    if (this.event.host === 0) this.corrupt("an event has no host");
    if (this.hosts.length === 0) this.definitions.addThread(thread, ThreadKind.Main, 0);
    if (threads[thread] === undefined) this.corrupt(`thread ${thread} was never forked`);
    this.host = this.hosts[this.event.host] = new HostState(thread);
  }

  private readAtomic(): true {
    const { event } = this;
    this.place(this.field(), this.field(), 1 << this.fieldIn(0, 3, "size of atomic"));
    if (event.offset % event.size !== 0) this.corrupt("an atomic is not aligned");
    event.site = this.knownSite(this.field());
    event.operation = OPERATIONS[this.fieldIn(0, OPERATIONS.length - 1, "atomic operation")];
    const flags = this.field();
    event.writes = (flags & AtomicFlag.Writes) !== 0;
    event.refused = (flags & AtomicFlag.Refused) !== 0;
    event.hasValue = true;
    event.low = this.field() | 0;
    event.high = this.field() | 0;
    event.writtenLow = this.field() | 0;
    event.writtenHigh = this.field() | 0;
    event.calledSite = this.knownSite(this.field());
    return true;
  }

  private readCell(kind: EventKind): true {
    const { event } = this;
    this.place(this.field(), this.field(), 1);
    // A purpose makes no difference to the order, so one that was added later can pass for none.
    event.purpose = PURPOSES[this.field()] ?? "hook";
    event.site = this.knownSite(this.field());
    const type = kind === EventKind.WaiterList ? WAITER_LIST : this.fieldIn(0, WAITER_LIST, "type of cell");
    event.size = type === WAITER_LIST ? 0 : 1 << type;
    event.replaces = this.field() !== 0;
    return true;
  }

  private readWatch(): true {
    const { event } = this;
    event.branch = this.fieldIn(0, MAX_BRANCHES - 1, "branch");
    event.testSite = this.knownSite(this.field());
    event.goesOn = this.field() !== 0;
    this.place(this.field(), this.field(), this.fieldIn(1, MAX_VALUE_BYTES, "size of operand"));
    if (event.offset % event.size !== 0 || (event.size & (event.size - 1)) !== 0) this.corrupt("an operand is not aligned");
    event.site = this.knownSite(this.field());
    const kind = this.fieldIn(0, KIND_COUNT, "kind of access");
    event.wasRead = kind !== 0;
    event.accessKind = Math.max(kind - 1, 0);
    event.lastAge = this.field();
    event.firstAge = event.lastAge + this.field();
    return true;
  }

  private readEpoch(): true {
    this.event.slot = this.field();
    this.event.time = this.field();
    return true;
  }

  private number(): number {
    const { bytes } = this;
    let byte = bytes[this.at++];
    if (byte < 0x80) return byte;
    let number = byte & 0x7f;
    for (let shift = 7; shift < 28; shift += 7) {
      number |= ((byte = bytes[this.at++]) & 0x7f) << shift;
      if (byte < 0x80) return number;
    }
    for (let scale = 2 ** 28; scale < 2 ** 56 && byte >= 0x80; scale *= 0x80) number += ((byte = bytes[this.at++]) & 0x7f) * scale;
    return number;
  }

  /** Zeros at the end of an event are left out, and so are the fields that its writer did not know. */
  private field(): number {
    return this.at < this.eventEnd ? this.number() : 0;
  }

  private fieldIn(min: number, max: number, what: string): number {
    const value = this.field();
    return value >= min && value <= max ? value : this.corrupt(`${value} is not a valid ${what}`);
  }

  private runningHost(): HostState {
    return this.host ?? this.corrupt("an event comes before its host has started");
  }

  private knownSite(site: number): number {
    return this.definitions.sites[site] === undefined ? this.corrupt(`site ${site} was never defined`) : site;
  }

  private place(region: number, offset: number, size: number): void {
    const { event } = this;
    this.checkRange(region, offset, size);
    event.region = region;
    event.offset = offset;
    event.size = size;
  }

  private checkRange(region: number, offset: number, size: number): void {
    const { byteLength } = this.definitions.regions[region] ?? this.corrupt(`region ${region} was never created`);
    if (offset < 0 || offset + size > byteLength) this.corrupt(`${size} bytes at ${offset} are not within the ${byteLength} of region ${region}`);
  }

  private overrun(): false {
    if (!this.chunks.isCut) this.corrupt("an event runs past the end of its chunk");
    this.at = this.end;
    return false;
  }

  private corrupt(cause: string): never {
    throw this.chunks.corrupt(this.chunks.start + this.eventStart, cause);
  }
}
