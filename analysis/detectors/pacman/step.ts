import { type AccessKind, READ, type Time } from "../../../runtime/backends/access.js";
import type { Address, Sync, Thread } from "../../execution/listener.js";
import type { Origin } from "../../execution/origin.js";

export const enum Action {
  Access,
  Lock,
  Unlock,
  Acquire,
  Release,
  End,
}

/** One event of a thread, in a form that can wait. A field that its action lacks holds an older value. */
export class Step {
  action = Action.Access;
  thread: Thread = 0;
  /** Its place in the recorded order. */
  number = 0;
  origin: Origin = 0.5;
  /** A lock has an address, and size 0. */
  address: Address = 0;
  size = 0;
  kind: AccessKind = READ;
  /** For an access: what happened before it in the recorded run. Only reports look at it. */
  clock: readonly Time[] = [];
  /** For an acquire or a release. */
  sync: Sync | undefined = undefined;

  /** The thread's next step that waits. */
  next: Step | undefined = undefined;
  /** The waiting releases of one `Sync` are a ring, in the recorded order. */
  olderRelease: Step = this;
  newerRelease: Step = this;

  copyWith(clock: readonly Time[]): Step {
    const copy = new Step();
    copy.action = this.action;
    copy.thread = this.thread;
    copy.number = this.number;
    copy.origin = this.origin;
    copy.address = this.address;
    copy.size = this.size;
    copy.kind = this.kind;
    copy.sync = this.sync;
    copy.clock = clock;
    return copy;
  }
}
