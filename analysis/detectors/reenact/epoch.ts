// An epoch, its ID (§5.2), and what a re-execution of it would show (§4.2).
import type { Time } from "../../../runtime/backends/access.js";
import type { Core } from "../../../runtime/backends/machine/hierarchy.js";
import type { Thread } from "../../execution/listener.js";
import type { AccessLog } from "./access-log.js";
import type { Version } from "./versions.js";

export class Epoch {
  readonly time: Time;
  /** One for each line that it touched. A version that has left the cache may since belong to another epoch. */
  readonly versions: Version[] = [];
  /** How many of those are in the cache. */
  cached = 0;
  /** While it runs, the epochs that it follows only because it raced with them. */
  readonly racedWith: Epoch[] = [];
  isCommitted = false;
  isInRace = false;

  /** The log is its own until it commits. */
  constructor(readonly thread: Thread, readonly core: Core, readonly id: Time[], readonly holdsLock: boolean, readonly log: AccessLog) {
    this.time = id[thread];
  }

  /** An epoch follows itself. */
  follows({ thread, time }: Epoch): boolean {
    return thread < this.id.length && time <= this.id[thread];
  }
}
