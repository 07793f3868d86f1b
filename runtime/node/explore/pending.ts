// What a thread's event loop is still waiting for, other threads apart.

const { getActiveResourcesInfo } = process;

/** These are open in most threads, and something else is pending whenever they are about to matter. */
const PASSIVE = ["MessagePort", "PipeWrap", "TTYWrap"];

type Timer = NodeJS.Timeout & { _destroyed?: boolean };

export class PendingWork {
  /** Work under way that Node does not list, such as hashing or a `waitAsync` that will time out. */
  unlisted = 0;
  private timeLimits: Timer[] = [];
  private pruneAt = 16;

  get count(): number {
    this.prune();
    const listed = getActiveResourcesInfo().filter((name) => !PASSIVE.includes(name)).length;
    return listed + this.unlisted - this.timeLimits.filter((timer) => timer.hasRef()).length;
  }

  /** For a timer that is too far off to be waited for. */
  ignore(timer: Timer): void {
    if (this.timeLimits.push(timer) > this.pruneAt) this.prune();
  }

  private prune(): void {
    this.timeLimits = this.timeLimits.filter((timer) => !timer._destroyed);
    this.pruneAt = 2 * this.timeLimits.length + 16;
  }
}
