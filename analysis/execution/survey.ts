// The first reading of a trace. It finds any damage, and learns what the later readings need to know in advance.
import { isAtomic } from "../../runtime/backends/access.js";
import { EventKind } from "../../runtime/trace/format.js";
import type { Definitions } from "../trace/definitions.js";
import type { TraceEvent } from "../trace/event.js";
import { AddressSpace, LINE_BYTES, PAGE_BYTES } from "./address-space.js";
import { type AtomicCell, Inference, type Inferred } from "./inference/index.js";
import type { Address } from "./listener.js";
import { Receipts } from "./messages.js";

export class Survey {
  readonly space: AddressSpace;
  readonly receipts = new Receipts();
  /** By the trace's thread number: the count of events at its last, and how often it is joined. */
  readonly lastEvents: (number | undefined)[] = [];
  readonly joins: (number | undefined)[] = [];
  /** The lines that the condition of any recorded `if` read, by address ÷ `LINE_BYTES`. */
  readonly testedLines = new Set<number>();
  inferred: Inferred[] = [];
  warning: string | undefined = undefined;
  events = 0;
  private readonly inference = new Inference();
  readonly atomicCells: ReadonlyMap<Address, AtomicCell> = this.inference.cells;

  constructor(readonly definitions: Definitions, traceName: string) {
    this.space = new AddressSpace(definitions, traceName);
  }

  add(event: TraceEvent): void {
    this.lastEvents[event.thread] = ++this.events;
    if (!event.untracked) this.observe(event);
  }

  conclude(warning: string | undefined): void {
    this.inferred = this.inference.conclude();
    this.warning = warning;
  }

  private observe(event: TraceEvent): void {
    const { inference, space } = this;
    switch (event.kind) {
      case EventKind.Access:
        if (!isAtomic(event.accessKind)) inference.plainAccess(event.thread);
        return this.map(event.region, event.offset, event.size);
      case EventKind.Atomic:
        return event.refused ? this.map(event.region, event.offset, event.size) : inference.atomic(event, space.map(event.region, event.offset));
      case EventKind.WaiterList:
        return inference.waiterList(event, space.map(event.region, event.offset));
      case EventKind.Acquire:
      case EventKind.Release:
        return this.map(event.region, event.offset, 1);
      case EventKind.Restore:
        return this.map(event.region, event.offset, event.size);
      case EventKind.Copy:
        return this.map(event.targetRegion, event.targetOffset, event.size);
      case EventKind.Watch:
        return void this.testedLines.add(Math.floor(space.map(event.region, event.offset) / LINE_BYTES));
      case EventKind.Send:
      case EventKind.Receive:
        return this.receipts.add(event);
      case EventKind.Join:
        this.joins[event.otherThread] = (this.joins[event.otherThread] ?? 0) + 1;
        return;
      case EventKind.Finish:
        return inference.finish(event.thread);
    }
  }

  private map(region: number, offset: number, size: number): void {
    for (let at = offset; at < offset + size; at += PAGE_BYTES - (at & (PAGE_BYTES - 1))) this.space.map(region, at);
  }
}
