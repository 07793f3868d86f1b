// The order log of §2.7.1, and replay from it. An operation is an access, an atomic access, an acquire or a release.
import type { Thread } from "../../execution/listener.js";

export type Clock = number;

/** A thread, a clock and a count take 16, 16 and 32 bits. */
export const ENTRY_BYTES = 8;

export interface Entry {
  thread: Thread;
  clock: Clock;
  /** How many the thread made while its clock had that value. */
  operations: number;
}

/** The threads' clocks. Each change is streamed to `append`, so nothing here grows with the run. */
export class LoggedClocks {
  entries = 0;
  private readonly current: (Entry | undefined)[] = [];

  constructor(private readonly append?: (entry: Entry) => void) {}

  of(thread: Thread): Clock {
    return this.entryOf(thread).clock;
  }

  count(thread: Thread): void {
    this.entryOf(thread).operations++;
  }

  raise(thread: Thread, clock: Clock): void {
    const entry = this.entryOf(thread);
    if (clock <= entry.clock) return;
    this.close(entry);
    entry.clock = clock;
  }

  flush(): void {
    for (const entry of this.current) if (entry !== undefined) this.close(entry);
  }

  private close(entry: Entry): void {
    if (entry.operations === 0) return;
    this.entries++;
    this.append?.({ ...entry });
    entry.operations = 0;
  }

  private entryOf(thread: Thread): Entry {
    return (this.current[thread] ??= { thread, clock: 1, operations: 0 });
  }
}

/** Calls `step` to have a thread make its next operation. Entries with equal clocks do not conflict, so any order of them will do. */
export function replay(log: readonly Entry[], step: (thread: Thread) => void): void {
  for (const { thread, operations } of log.toSorted((a, b) => a.clock - b.clock)) {
    for (let made = 0; made < operations; made++) step(thread);
  }
}
