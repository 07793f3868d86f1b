// A cell is a lock if it has one free value, which only a read-modify-write takes away, and only the same thread puts
// back. What waiters do to it in between, as in a futex with three states, makes no difference.
import type { OperationName } from "../../../runtime/trace/format.js";
import type { TraceEvent } from "../../trace/event.js";
import { foundBy, writtenBy } from "./values.js";

/** An `add` is left out, because a count of the threads at work would pass for a lock whenever they did not overlap. */
const STYLES: Partial<Record<OperationName, string>> = { compareExchange: "compare-and-swap", exchange: "exchange", or: "test-and-set" };

export class LockCandidate {
  sections = 0;
  site = 0;
  style = "";
  private free: number | undefined = undefined;
  private holder = 0;
  private isRefuted = false;

  get isLock(): boolean {
    return !this.isRefuted && this.sections > 0;
  }

  /** These two take an atomic that writes. */
  takes(event: TraceEvent): boolean {
    return foundBy(event) === this.free && writtenBy(event) !== this.free;
  }

  frees(event: TraceEvent): boolean {
    return writtenBy(event) === this.free;
  }

  observe(event: TraceEvent): void {
    if (this.isRefuted) return;
    if (this.free === undefined) {
      if (event.operation === "store" || foundBy(event) === writtenBy(event)) return;
      this.free = foundBy(event);
      this.site = event.site;
      this.style = STYLES[event.operation] ?? "";
    }
    if (this.takes(event)) {
      this.isRefuted = this.holder !== 0 || !(event.operation in STYLES);
      this.holder = event.thread;
    } else if (this.holder !== 0 && this.frees(event)) {
      this.isRefuted = this.holder !== event.thread;
      this.holder = 0;
      this.sections++;
    }
  }
}
