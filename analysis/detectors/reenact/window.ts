// The life of epochs: their order (§3.5.2), the rollback window and the commits that bound it (§3.2), and the scrubber (§5.2).
import type { Time } from "../../../runtime/backends/access.js";
import type { Line } from "../../../runtime/backends/machine/cache.js";
import type { Core } from "../../../runtime/backends/machine/hierarchy.js";
import type { Sync, Thread } from "../../execution/listener.js";
import { joinClocks } from "../../execution/vector-clocks.js";
import { AccessLog } from "./access-log.js";
import type { ReenactConfig } from "./config.js";
import { Epoch } from "./epoch.js";
import { Versions } from "./versions.js";

/** How many of a core's epochs there are up to the last that `epoch` follows. */
function countThrough(epochs: readonly Epoch[], epoch: Epoch): number {
  let count = epochs.length;
  while (count > 0 && !epoch.follows(epochs[count - 1])) count--;
  return count;
}

export class RollbackWindow {
  readonly versions: Versions;
  /** By core, the oldest first. */
  readonly uncommitted: Epoch[][];
  /** By core, how many accesses could be undone. */
  readonly accesses: number[];
  readonly counts = { epochs: 0, maxEpochsCommits: 0, displacementCommits: 0, displaced: 0, scrubbed: 0 };
  /** By core, the committed epochs that may still have versions, and so hold an ID register. */
  private readonly lingering: Epoch[][];
  private readonly running: (Epoch | undefined)[];
  /** By thread, the ID of its latest epoch, joined with what it has acquired since. */
  private readonly ids: (Time[] | undefined)[] = [];
  private readonly released = new Map<Sync, Time[]>();
  private readonly spareLogs: AccessLog[] = [];

  /** `characterize` is called when an epoch that is in a race is about to commit. */
  constructor(private readonly config: ReenactConfig, private readonly characterize: () => void) {
    const byCore = <Each>(create: () => Each): Each[] => Array.from({ length: config.cores }, create);
    this.versions = new Versions(config);
    this.uncommitted = byCore(() => []);
    this.lingering = byCore(() => []);
    this.accesses = byCore(() => 0);
    this.running = byCore(() => undefined);
  }

  /** How many counters an ID needs. */
  get threads(): number {
    return this.ids.length;
  }

  runningOn(core: Core): Epoch | undefined {
    return this.running[core];
  }

  begin(thread: Thread, core: Core, holdsLock: boolean): Epoch {
    const uncommitted = this.uncommitted[core];
    this.end(core);
    if (uncommitted.length === this.config.maxEpochs) {
      this.counts.maxEpochsCommits++;
      this.commit(uncommitted[0]);
    }
    if (uncommitted.length + this.lingering[core].length === this.config.idRegisters) this.scrub(core);
    const id = this.idOf(thread);
    id[thread]++;
    const epoch = new Epoch(thread, core, id.slice(), holdsLock, this.spareLogs.pop() ?? new AccessLog());
    this.counts.epochs++;
    uncommitted.push(epoch);
    return (this.running[core] = epoch);
  }

  end(core: Core): void {
    const epoch = this.running[core];
    if (epoch !== undefined && epoch.racedWith.length > 0) epoch.racedWith.length = 0;
    this.running[core] = undefined;
  }

  acquire(thread: Thread, sync: Sync): void {
    const released = this.released.get(sync);
    if (released !== undefined) joinClocks(this.idOf(thread), released);
  }

  release(thread: Thread, sync: Sync, replaces: boolean): void {
    const released = replaces ? undefined : this.released.get(sync);
    if (released === undefined) this.released.set(sync, this.idOf(thread).slice());
    else joinClocks(released, this.idOf(thread));
  }

  forget(sync: Sync): void {
    this.released.delete(sync);
  }

  /** Makes a running epoch a successor of one that it raced with. */
  order(earlier: Epoch, later: Epoch): void {
    joinClocks(later.id, earlier.id);
    joinClocks(this.idOf(later.thread), earlier.id);
    later.racedWith.push(earlier);
  }

  /** This may commit the core's running epoch, and so end it. */
  makeRoom(core: Core, line: Line): void {
    const victim = this.versions.victimFor(core, line);
    if (victim === undefined) return;
    if (!victim.epoch!.isCommitted) {
      this.counts.displacementCommits++;
      this.commit(victim.epoch!);
    }
    this.counts.displaced++;
    this.versions.displace(victim);
  }

  /** With its predecessors, in any core. */
  private commit(epoch: Epoch): void {
    for (const epochs of this.uncommitted) {
      for (let at = countThrough(epochs, epoch) - 1; at >= 0; at--) if (epochs[at].isInRace) this.characterize();
    }
    for (const epochs of this.uncommitted) {
      for (let left = countThrough(epochs, epoch); left > 0; left--) this.retire(epochs.shift()!);
    }
  }

  private retire(epoch: Epoch): void {
    const { core, log } = epoch;
    if (this.running[core] === epoch) this.end(core);
    epoch.isCommitted = true;
    this.lingering[core].push(epoch);
    this.accesses[core] -= log.length;
    log.length = 0;
    this.spareLogs.push(log);
  }

  /** Frees one register. */
  private scrub(core: Core): void {
    const lingering = this.lingering[core];
    const [epoch] = lingering.splice(Math.max(0, lingering.findIndex(({ cached }) => cached === 0)), 1);
    this.counts.scrubbed += epoch.cached;
    for (const version of epoch.versions) if (version.epoch === epoch) this.versions.displace(version);
  }

  private idOf(thread: Thread): Time[] {
    return (this.ids[thread] ??= new Array<Time>(thread + 1).fill(0));
  }
}
