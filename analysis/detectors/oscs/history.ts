// The earlier accesses to a word (Figures 7 and 11).
import type { Time } from "../../../runtime/backends/access.js";
import type { Thread } from "../../execution/listener.js";
import type { Origin } from "../../execution/origin.js";
import type { ByteMask } from "../racesmm/byte-mask.js";
import type { CSList, Use } from "./critical-sections.js";

export class PrevAccess {
  /** Those for which it still counts. With none, it is free to be used again. */
  bytes: ByteMask = 0;
  thread: Thread = 0;
  /** By the clocks that leave out mutexes, and by those that do not. */
  time: Time = 0;
  happensBeforeTime: Time = 0;
  origin: Origin = 0.5;
  sections!: CSList;
  use!: Use;
}

/** The latest is last. */
export type Accesses = PrevAccess[];

export class History {
  reads: Accesses = [];
  writes: Accesses = [];

  reset(): void {
    this.keepOnly(0);
  }

  keepOnly(bytes: ByteMask): void {
    for (const access of this.reads) access.bytes &= bytes;
    for (const access of this.writes) access.bytes &= bytes;
  }

  swapWith(other: History): void {
    const { reads, writes } = other;
    other.reads = this.reads;
    other.writes = this.writes;
    this.reads = reads;
    this.writes = writes;
  }
}

export function forgetOwn(accesses: Accesses, thread: Thread, bytes: ByteMask): void {
  for (const access of accesses) if (access.thread === thread) access.bytes &= ~bytes;
}

export function keepLatest(accesses: Accesses, bytes: ByteMask): void {
  let seen: ByteMask = 0;
  for (let index = accesses.length - 1; index >= 0; index--) {
    accesses[index].bytes &= ~seen;
    seen |= accesses[index].bytes & bytes;
  }
}

/** Returns the new latest, to be filled in. */
export function append(accesses: Accesses): PrevAccess {
  let index = 0;
  while (index < accesses.length && accesses[index].bytes !== 0) index++;
  const access = index < accesses.length ? accesses[index] : new PrevAccess();
  for (; index < accesses.length - 1; index++) accesses[index] = accesses[index + 1];
  return (accesses[index] = access);
}
