import type { Core } from "../../runtime/backends/machine/hierarchy.js";
import type { Thread } from "../execution/listener.js";

export const NOBODY: Thread = -1;

/**
 * Pins each thread for good, when it starts, to a free core or else to the one that has been idle longest. With more
 * threads than cores, some take turns.
 */
export class Placement {
  contextSwitches = 0;
  private readonly cores: (Core | undefined)[] = [];
  private readonly running: Thread[];
  private readonly lastUsed: number[];
  private now = 0;

  /** `onSwitch` hears when a core goes from one thread that has not ended to another. */
  constructor(cores: number, private readonly onSwitch?: (core: Core, from: Thread, to: Thread) => void) {
    this.running = new Array<Thread>(cores).fill(NOBODY);
    this.lastUsed = new Array<number>(cores).fill(0);
  }

  /** Has the thread run, and returns its core. */
  run(thread: Thread): Core {
    const core = (this.cores[thread] ??= this.lastUsed.indexOf(Math.min(...this.lastUsed)));
    const previous = this.running[core];
    this.lastUsed[core] = ++this.now;
    if (previous === thread) return core;
    if (previous !== NOBODY) {
      this.contextSwitches++;
      this.onSwitch?.(core, previous, thread);
    }
    this.running[core] = thread;
    return core;
  }

  threadOn(core: Core): Thread {
    return this.running[core];
  }

  end(thread: Thread): void {
    const core = this.cores[thread];
    if (core === undefined || this.running[core] !== thread) return;
    this.running[core] = NOBODY;
    // After the cores that were never used, and before all that have a thread.
    this.lastUsed[core] = 0.5;
  }
}
