import type { Definitions } from "./definitions.js";
import type { TraceEvent } from "./event.js";

/** The events of a trace in any format: `while (events.next()) use(events.event)`. */
export interface EventStream {
  readonly event: TraceEvent;
  readonly definitions: Definitions;
  /** Once `next` has returned false, says so if the trace was cut short. */
  readonly warning: string | undefined;
  /** Moves `event` on, unless there is none left. Throws `TraceError`. */
  next(): boolean;
}
