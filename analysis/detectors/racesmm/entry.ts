import type { Time } from "../../../runtime/backends/access.js";
import type { Thread } from "../../execution/listener.js";
import type { Origin } from "../../execution/origin.js";
import type { ByteMask } from "./byte-mask.js";

/** The 13 KB of Table 2, over its 1,024 entries. */
export const ENTRY_BYTES = 13;

/** What one core knows of a location (Figure 8). An empty mask means no access. */
export class Entry {
  /** The last read by the core's own thread. */
  readBytes: ByteMask = 0;
  prevReadTS: Time = 0;
  readOrigin: Origin = 0.5;

  /** The last write by any thread. */
  writeBytes: ByteMask = 0;
  prevWriteTS: Time = 0;
  prevWriteTID: Thread = 0;
  writeOrigin: Origin = 0.5;
  /** The other buffers have been asked for the last write, and none has broadcast one since. */
  isCoherent = false;

  reset(): void {
    this.readBytes = 0;
    this.invalidateWrite();
  }

  invalidateWrite(): void {
    this.writeBytes = 0;
    this.prevWriteTS = 0;
    this.isCoherent = false;
  }

  setWrite(bytes: ByteMask, time: Time, thread: Thread, origin: Origin): void {
    this.writeBytes = bytes;
    this.prevWriteTS = time;
    this.prevWriteTID = thread;
    this.writeOrigin = origin;
    this.isCoherent = true;
  }

  /** A broadcast leaves one copy, so copies differ only by later writes of the same thread, which were filtered. */
  learnWrite(other: Entry): void {
    if (other.prevWriteTS >= this.prevWriteTS) this.setWrite(other.writeBytes, other.prevWriteTS, other.prevWriteTID, other.writeOrigin);
  }
}
