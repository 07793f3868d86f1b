// The single token of both irrevocability schemes. It goes to those who ask in order, and takes one message to pass.
import type { Attempts } from "../engine/attempts.js";
import type { Attempt, WaitQueue } from "../engine/thread.js";

export class Token {
  holder: Attempt | undefined = undefined;
  private readonly askers: Attempt[] = [];
  private readonly forToken: WaitQueue = [];
  private readonly forEnd: WaitQueue = [];

  constructor(private readonly attempts: Attempts) {}

  /** Makes the attempt irrevocable, or has it wait and returns false. */
  request(attempt: Attempt): boolean {
    const { askers, attempts } = this;
    if (this.holder === attempt) return true;
    if (!askers.includes(attempt)) askers.push(attempt);
    if (askers[0] !== attempt) return attempts.hold(attempt, this.forToken);
    this.holder = attempt;
    attempts.makeIrrevocable(attempt);
    return true;
  }

  /** Has the attempt wait, and returns false, if another is irrevocable. */
  giveWay(attempt: Attempt): boolean {
    return this.holder === undefined || this.holder === attempt || this.attempts.hold(attempt, this.forEnd);
  }

  /** The attempt has ended. Those who gave way to it go on before the token has reached the next. */
  withdraw(attempt: Attempt): void {
    const { scheduler, memory } = this.attempts;
    const place = this.askers.indexOf(attempt);
    if (place >= 0) this.askers.splice(place, 1);
    if (place !== 0) return;
    this.holder = undefined;
    scheduler.wakeAll(this.forEnd, scheduler.now);
    const heir = this.askers.at(0)?.thread;
    if (heir?.queue === this.forToken) scheduler.wake(heir, scheduler.now + memory.config.remoteCycles);
  }
}
