import { type AccessKind, type Time, isAtomic } from "../../../runtime/backends/access.js";
import type { Access, Thread } from "../../execution/listener.js";
import { type Origin, siteOf } from "../../execution/origin.js";

/** An epoch, and what a report needs to name the access that was made in it. Any number of bytes may hold the same one. */
export interface Stamp {
  readonly thread: Thread;
  readonly time: Time;
  readonly kind: AccessKind;
  readonly origin: Origin;
  /** Greater for a later access, except among the plain ones that a thread makes in one epoch with none between. */
  readonly turn: number;
}

const RECENT = 256;

/** Gives a loop one stamp for each of its sites, so that it allocates nothing while no other thread cuts in. */
export class Stamps {
  private readonly recent = new Array<Stamp | undefined>(RECENT).fill(undefined);
  private turn = 0;
  private last: Stamp | undefined = undefined;

  of(access: Access, time: Time): Stamp {
    const { last } = this;
    const { thread, kind, origin } = access;
    if (last === undefined || last.thread !== thread || last.time !== time || isAtomic(kind | last.kind)) this.turn++;
    const slot = (2 * siteOf(origin) + (kind & 1)) & (RECENT - 1);
    const known = this.recent[slot];
    return (this.last = known?.turn === this.turn && known.origin === origin ? known : (this.recent[slot] = { thread, time, kind, origin, turn: this.turn }));
  }
}
