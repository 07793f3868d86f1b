// Streams an STD trace as the events of one of our own. A variable is one byte, on a cache line to itself.
//
// Published traces fork a thread twice, join one that goes on, and never fork most. So each thread simply starts when it
// is first named, and a fork or a join is a message between two of them.
import { READ, WRITE } from "../../../runtime/backends/access.js";
import { ThreadKind } from "../../../runtime/sync/threads.js";
import { EventKind } from "../../../runtime/trace/format.js";
import type { ByteSource } from "../chunks.js";
import { TraceEvent } from "../event.js";
import type { EventStream } from "../stream.js";
import { REGION_BYTES, StdDefinitions, offsetOfLock, offsetOfVariable, regionOfLock, regionOfVariable } from "./definitions.js";
import { Lines, Operation } from "./lines.js";

/** More threads than this take turns. */
const HOSTS = 64;
const LOCK_BYTES = 4;

const hostOf = (thread: number): number => 1 + ((thread - 1) % HOSTS);

export class StdReader implements EventStream {
  readonly event = new TraceEvent();
  readonly definitions = new StdDefinitions();
  private readonly lines: Lines;
  /** The thread that each host runs. */
  private readonly running = new Int32Array(HOSTS + 1);
  /** Events that a line needs before its own. */
  private readonly queue: Partial<TraceEvent>[] = [];
  private isLineWaiting = false;
  private messages = 0;

  constructor(source: ByteSource) {
    this.lines = new Lines(source);
    this.event.purpose = "lock";
  }

  get warning(): string | undefined {
    return this.lines.warning;
  }

  next(): boolean {
    while (this.queue.length === 0) {
      if (!this.isLineWaiting && !this.lines.next()) return false;
      this.isLineWaiting = false;
      if (this.lines.operation < Operation.Begin && this.translate()) return true;
    }
    Object.assign(this.event, this.queue.shift());
    return true;
  }

  /** Returns false if it has queued events instead. */
  private translate(): boolean {
    const { event, definitions, lines } = this;
    const { bytes, operation, operand } = lines;
    const thread = definitions.threadIn(bytes, lines.thread);
    const site = definitions.siteIn(bytes, lines.location);
    if (operation >= Operation.Fork) {
      const other = definitions.threadIn(bytes, operand);
      if (operation === Operation.Fork) this.order(thread, other);
      else this.order(other, thread);
      return false;
    }
    const isAccess = operation <= Operation.Write;
    const number = (isAccess ? definitions.variables : definitions.locks).numberOf(bytes, operand.start, operand.end);
    const region = isAccess ? regionOfVariable(number) : regionOfLock(number);
    const host = this.enter(thread);
    if (definitions.regions[region] === undefined) {
      definitions.regions[region] = { byteLength: REGION_BYTES, createdAt: 0 };
      this.queue.push({ kind: EventKind.Region, host, thread, region, size: REGION_BYTES, site: 0 });
    }
    if ((this.isLineWaiting = this.queue.length > 0)) return false;

    event.kind = isAccess ? EventKind.Access : operation === Operation.Acquire ? EventKind.Acquire : EventKind.Release;
    event.host = host;
    event.thread = thread;
    event.site = site;
    event.region = region;
    event.offset = isAccess ? offsetOfVariable(number) : offsetOfLock(number);
    event.size = isAccess ? 1 : LOCK_BYTES;
    event.writes = operation === Operation.Write;
    event.accessKind = event.writes ? WRITE : READ;
    return true;
  }

  private order(earlier: number, later: number): void {
    const message = ++this.messages;
    this.queue.push({ kind: EventKind.Send, host: this.enter(earlier), thread: earlier, message });
    this.queue.push({ kind: EventKind.Receive, host: this.enter(later), thread: later, message });
  }

  /** Has a host run the thread, and returns it. */
  private enter(thread: number): number {
    const host = hostOf(thread);
    const previous = this.running[host];
    if (previous === thread) return host;
    this.running[host] = thread;
    this.queue.push(previous === 0
      ? { kind: EventKind.Start, host, thread }
      : { kind: EventKind.Switch, host, thread: previous, otherThread: thread, otherKind: ThreadKind.Worker });
    return host;
  }
}
