import type { Thread } from "../../execution/listener.js";

/** Hears of a simulation in the order in which things take effect. `op` is an index of the thread's program. */
export interface Observer {
  /** The thread has made an access, or has arrived at a barrier. */
  perform(thread: Thread, op: number): void;
  begin(thread: Thread, isSpeculative: boolean): void;
  becomeIrrevocable(thread: Thread): void;
  commit(thread: Thread): void;
  abort(thread: Thread): void;
}
