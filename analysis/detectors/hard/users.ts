// Which threads may still be using a variable, going by forks, joins and messages alone. It is not in the paper.
import type { Thread } from "../../execution/listener.js";
import type { VectorClocks } from "../../execution/vector-clocks.js";

export class Users {
  /** Each thread is followed by the time of its latest access. None of them is ordered before another. */
  private readonly pairs: number[] = [];
  private end = 0;

  get count(): number {
    return this.end / 2;
  }

  clear(): void {
    this.end = 0;
  }

  /** Notes an access, and returns whether all earlier ones have just come to be ordered before it. */
  handsOverTo(thread: Thread, clocks: VectorClocks): boolean {
    const { pairs } = this;
    const now = clocks.timeOf(thread);
    for (let at = 0; at < this.end; at += 2) if (pairs[at] === thread && pairs[at + 1] === now) return false;
    let kept = 0;
    for (let at = 0; at < this.end; at += 2) {
      if (clocks.covers(thread, pairs[at], pairs[at + 1])) continue;
      pairs[kept++] = pairs[at];
      pairs[kept++] = pairs[at + 1];
    }
    pairs[kept] = thread;
    pairs[kept + 1] = now;
    this.end = kept + 2;
    return kept === 0;
  }
}
