// A trace does not say when a message is received for the last time, so one reading counts and the next ones let go.
import { EventKind } from "../../runtime/trace/format.js";
import type { TraceEvent } from "../trace/event.js";
import type { EventStream } from "../trace/stream.js";

/** A first reading keeps this many messages for good, which spares most traces a second one. */
export const UNCOUNTED_MESSAGES = 4096;

export interface Counts {
  countOf(message: number): number;
}

export function countReceipts(events: EventStream): Receipts {
  const receipts = new Receipts();
  while (events.next()) if (!events.event.untracked) receipts.add(events.event);
  return receipts;
}

export function countingLate(count: () => Counts): Counts {
  let asked = 0;
  let counts: Counts | undefined;
  return { countOf: (message) => (++asked <= UNCOUNTED_MESSAGES ? Infinity : (counts ??= count()).countOf(message)) };
}

export class Receipts implements Counts {
  /** Only the messages that were not received exactly once, which keeps this as small as what is in flight. */
  private readonly counts = new Map<number, number>();

  add({ kind, message }: TraceEvent): void {
    if (kind !== EventKind.Send && kind !== EventKind.Receive) return;
    const count = kind === EventKind.Send ? 0 : this.countOf(message) + 1;
    if (count === 1) this.counts.delete(message);
    else this.counts.set(message, count);
  }

  countOf(message: number): number {
    return this.counts.get(message) ?? 1;
  }
}

/** Holds something for each message until its last receipt. */
export class Mailbox<Content> {
  private readonly held = new Map<number, { content: Content; left: number }>();

  constructor(private readonly receipts: Counts, private readonly discard?: (content: Content) => void) {}

  put(message: number, content: Content): void {
    const left = this.receipts.countOf(message);
    if (left > 0) this.held.set(message, { content, left });
    else this.discard?.(content);
  }

  take(message: number, use: (content: Content) => void): void {
    const entry = this.held.get(message);
    if (entry === undefined) return;
    use(entry.content);
    if (--entry.left > 0) return;
    this.held.delete(message);
    this.discard?.(entry.content);
  }
}
