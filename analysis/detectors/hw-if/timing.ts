// What Watch, Unwatch and Nacks would cost, and the Cycle Detection vector of §6.4.1.
import type { Address, Thread } from "../../execution/listener.js";
import { Caches } from "../../machine/caches.js";
import { Placement } from "../../machine/placement.js";
import type { Branch } from "./branch.js";
import type { HwIfConfig } from "./parameters.js";

export class Timing {
  /** The same machine twice, since a Watch takes lines from other caches. */
  readonly plain: Caches;
  readonly watching: Caches;
  instructionCycles = 0;
  stallCycles = 0;
  deadlocks = 0;
  private readonly placement: Placement;
  private readonly cycles: (number | undefined)[] = [];
  /** By Nacked thread: the branch that it waits for, and the cycles that the branch's thread had run. */
  private readonly stalls = new Map<Thread, { branch: Branch; since: number }>();

  constructor(private readonly config: HwIfConfig) {
    this.plain = new Caches(config);
    this.watching = new Caches(config);
    this.placement = new Placement(config.cores);
  }

  access(thread: Thread, address: Address, writes: boolean): void {
    const core = this.placement.run(thread);
    this.plain.access(core, address, writes);
    this.spend(thread, this.watching.hierarchy.latency[this.watching.access(core, address, writes)]);
  }

  /** Its latency includes that of its bus write. */
  watch(thread: Thread, address: Address): void {
    const { cycles } = this.watching;
    this.watching.access(this.placement.run(thread), address, true);
    this.watching.cycles = cycles;
    this.issue(thread);
  }

  issue(thread: Thread): void {
    this.instructionCycles += this.config.watchCycles;
    this.spend(thread, this.config.watchCycles);
  }

  /** A request that would close a cycle goes ahead. */
  nack(thread: Thread, branch: Branch): void {
    if (this.stalls.has(thread)) return;
    let blocker: Thread | undefined = branch.thread;
    while (blocker !== undefined && blocker !== thread) blocker = this.stalls.get(blocker)?.branch.thread;
    if (blocker === thread) this.deadlocks++;
    else this.stalls.set(thread, { branch, since: this.cycles[branch.thread] ?? 0 });
  }

  release(ended: Branch): void {
    if (this.stalls.size === 0) return;
    for (const [thread, { branch, since }] of this.stalls) {
      if (branch !== ended) continue;
      this.stallCycles += (this.cycles[branch.thread] ?? 0) - since;
      this.stalls.delete(thread);
    }
  }

  end(thread: Thread): void {
    this.placement.end(thread);
  }

  private spend(thread: Thread, cycles: number): void {
    this.cycles[thread] = (this.cycles[thread] ?? 0) + cycles;
  }
}
