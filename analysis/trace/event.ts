import type { Slot, Time } from "../../runtime/backends/access.js";
import { ThreadKind } from "../../runtime/sync/threads.js";
import { EventKind, type OperationName, type PurposeName } from "../../runtime/trace/format.js";

/** One event of a trace. A reader has only one, which it overwrites: a field that a kind lacks holds an older value. */
export class TraceEvent {
  kind: EventKind = EventKind.Run;
  /** The host that ran it, and the thread that this host was running. A `Switch` is still the old thread's. */
  host = 0;
  thread = 0;
  untracked = false;

  /** The bytes `[offset, offset + size)` of a region. A waiter list has size 0. */
  region = 0;
  offset = 0;
  size = 0;
  site = 0;

  // Access, Atomic and Restore.
  writes = false;
  /** For `Access` and `Restore`, the `AccessKind`, which is an atomic one for an atomic field. */
  accessKind = 0;
  /** It raced, and was not made. */
  refused = false;
  /** What was read, or for `Stored` what was written: the bytes in little-endian order, as two signed words. */
  hasValue = false;
  low = 0;
  high = 0;

  // Atomic.
  operation: OperationName = "load";
  writtenLow = 0;
  writtenHigh = 0;
  /** A site for the same place with its callers, or 0. */
  calledSite = 0;

  // Acquire, Release and WaiterList.
  purpose: PurposeName = "hook";
  /** The release drops what the cell held. */
  replaces = false;

  // Send and Receive.
  message = 0;

  // Copy.
  targetRegion = 0;
  targetOffset = 0;

  // Fork, Switch and Join.
  otherThread = 0;
  otherKind: ThreadKind = ThreadKind.Main;

  // Watch, Unwatch and Retest. Their `site` is that of a read.
  branch = 0;
  testSite = 0;
  /** The branch is the code after an early exit. */
  goesOn = false;
  /** Whether the condition read the place, with `accessKind`. A short circuit may have skipped it. */
  wasRead = false;
  /** How many `Access` and `Atomic` events have come since its first read of the place, and since its last. */
  firstAge = 0;
  lastAge = 0;
  /** The branch ends because its thread waits on one of its places. */
  waits = false;

  // Epoch and Restore: a stretch of one thread, as the recorded run named it.
  slot: Slot = 0;
  time: Time = 0;
}
