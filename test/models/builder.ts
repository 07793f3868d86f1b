// A trace written by hand. Its memory is one region whose offsets are also its physical addresses. Threads count from 1,
// and one that nobody forks is ordered after nothing. Each call returns its site, which is its line in a finding.
import { PAGE_BYTES } from "../../analysis/execution/address-space.js";
import { Definitions } from "../../analysis/trace/definitions.js";
import { TraceEvent } from "../../analysis/trace/event.js";
import type { Trace } from "../../analysis/trace/file.js";
import { ThreadKind } from "../../runtime/sync/threads.js";
import { EventKind, type OperationName, type PurposeName } from "../../runtime/trace/format.js";

export class TraceBuilder implements Trace {
  readonly name = "built.trace";
  readonly events: TraceEvent[] = [];
  readonly definitions = new Definitions();
  private readonly cells = new Map<number, number>();
  private readonly started = new Set<number>();
  private messages = 0;

  constructor(readonly byteLength = 2 ** 16) {
    this.definitions.regions[1] = { byteLength, createdAt: 0 };
    this.add(1, { kind: EventKind.Region, size: byteLength });
    // Of no epoch, so all that it does is to have the pages mapped in order.
    for (let offset = 0; offset < byteLength; offset += PAGE_BYTES) this.add(1, { kind: EventKind.Restore, offset, size: 1 });
  }

  read<Result>(work: Parameters<Trace["read"]>[0]): Result {
    const event = new TraceEvent();
    let index = 0;
    const next = () => index < this.events.length && Boolean(Object.assign(event, this.events[index++]));
    return work({ event, definitions: this.definitions, warning: undefined, next }) as Result;
  }

  add(thread: number, fields: Partial<TraceEvent>): number {
    if (!this.started.has(thread)) {
      this.started.add(thread);
      if (!this.definitions.threads[thread]) this.definitions.addThread(thread, ThreadKind.Worker, 0);
      this.add(thread, { kind: EventKind.Start });
    }
    const site = this.definitions.sites.length;
    this.definitions.sites.push([{ file: "a.js", line: site, column: 1, within: "" }]);
    this.events.push(Object.assign(new TraceEvent(), { host: thread, thread, region: 1, site }, fields));
    return site;
  }

  /** A value that is given is recorded. */
  load(thread: number, offset: number, size = 4, value?: number): number {
    return this.add(thread, { kind: EventKind.Access, offset, size, accessKind: 0, hasValue: value !== undefined, low: value ?? 0 });
  }

  store(thread: number, offset: number, size = 4, value?: number): number {
    const site = this.add(thread, { kind: EventKind.Access, offset, size, accessKind: 1, writes: true });
    if (value !== undefined) this.add(thread, { kind: EventKind.Stored, offset, size, hasValue: true, low: value });
    return site;
  }

  /** Performs it on a cell that starts as 0. */
  atomic(thread: number, operation: OperationName, offset: number, value = 0, expected = 0, size = 4): number {
    const low = this.cells.get(offset) ?? 0;
    const writes = operation !== "load" && (operation !== "compareExchange" || low === expected);
    const results = { add: low + value, sub: low - value, and: low & value, or: low | value, xor: low ^ value };
    const writtenLow = results[operation] ?? value;
    if (writes) this.cells.set(offset, writtenLow);
    return this.add(thread, { kind: EventKind.Atomic, operation, offset, size, writes, hasValue: true, low, writtenLow });
  }

  acquire(thread: number, offset: number, purpose: PurposeName = "hook"): number {
    return this.add(thread, { kind: EventKind.Acquire, offset, size: 4, purpose });
  }

  release(thread: number, offset: number, purpose: PurposeName = "hook"): number {
    return this.add(thread, { kind: EventKind.Release, offset, size: 4, purpose });
  }

  lock = (thread: number, offset: number) => this.acquire(thread, offset, "lock");
  unlock = (thread: number, offset: number) => this.release(thread, offset, "lock");

  barrier(threads: number[], offset: number): void {
    for (const thread of threads) this.release(thread, offset, "barrier");
    for (const thread of threads) this.acquire(thread, offset, "barrier");
  }

  message(from: number, to: number): void {
    this.add(from, { kind: EventKind.Send, message: ++this.messages });
    this.add(to, { kind: EventKind.Receive, message: this.messages });
  }

  fork(parent: number, child: number): number {
    this.definitions.addThread(child, ThreadKind.Worker, 0);
    return this.add(parent, { kind: EventKind.Fork, otherThread: child, otherKind: ThreadKind.Worker });
  }

  finish = (thread: number) => this.add(thread, { kind: EventKind.Finish });
  join = (thread: number, child: number) => this.add(thread, { kind: EventKind.Join, otherThread: child, otherKind: ThreadKind.Worker });
  clear = (thread: number, offset: number, size: number) => this.add(thread, { kind: EventKind.Clear, offset, size });
  copy = (thread: number, offset: number, size: number, targetOffset: number) => this.add(thread, { kind: EventKind.Copy, offset, size, targetRegion: 1, targetOffset });
}
