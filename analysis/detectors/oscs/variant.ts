import type { Access, Address, Sync, Thread } from "../../execution/listener.js";
import type { Outcome } from "../model.js";
import type { ByteMask } from "../racesmm/byte-mask.js";
import type { BoundedClocks } from "../racesmm/clocks.js";
import type { Tag } from "../racesmm/history-buffer.js";
import type { History } from "./history.js";

/** Where the histories are kept, and how much of them. The algorithm is the same for all. */
export interface Variant {
  /** They follow ordering synchronization alone. */
  readonly clocks: BoundedClocks;
  /** Each byte has two reads and two writes, in place of one of each for every thread. */
  readonly keepsTwo: boolean;
  /** An access has all of its thread's locks, and not only the innermost. */
  readonly nests: boolean;

  /** Hears every access, and returns whether it counts as shared. */
  perform(access: Access): boolean;
  /** For a shared access in a critical section. */
  historyOf(thread: Thread, word: Tag, bytes: ByteMask): History;
  /** Hears a plain access outside any critical section. */
  unguarded?(access: Access): void;
  /** Hears an acquire or a release of an ordering object. */
  accessClock?(thread: Thread, sync: Sync, writes: boolean): void;
  clear(address: Address, size: number): void;
  /** Its own part. */
  outcome(): Outcome;
}
