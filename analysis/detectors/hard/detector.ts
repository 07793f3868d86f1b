// The lockset algorithm over the lines that are on the chip (§3).
import type { Line } from "../../../runtime/backends/machine/cache.js";
import { Coherence, DATA } from "../../../runtime/backends/machine/hierarchy.js";
import { type Access, type Address, type Episode, type Listener, Role, type Sync, type Thread } from "../../execution/listener.js";
import { type Origin, recordedThreadOf } from "../../execution/origin.js";
import { VectorClocks } from "../../execution/vector-clocks.js";
import { Caches, type L1Config } from "../../machine/caches.js";
import { Placement } from "../../machine/placement.js";
import type { BloomVector, BloomVectors } from "../../signatures/bloom-vectors.js";
import type { Findings } from "../model.js";
import { LockRegister } from "./lock-register.js";
import { report } from "./report.js";
import { LState, Variable } from "./variable.js";
import { Witness } from "./witnesses.js";

export interface HardConfig extends L1Config {
  forkJoin: boolean;
  barrierReset: boolean;
  grainBytes: number;
  vectorBits: number;
}

class Counts {
  alarms = 0;
  broadcasts = 0;
  lockOperations = 0;
  saturations = 0;
  barrierResets = 0;
  displacements = 0;
  mostUsers = 0;
}

export class Detector implements Listener {
  readonly lineBytes: number;
  readonly grainBytes: number;
  readonly counts = new Counts();
  readonly caches: Caches;
  private readonly grainShift: number;
  private readonly placement: Placement;
  /** By address over the grain. Broadcasts keep all copies of a line alike, so one stands for them. */
  private readonly variables = new Map<number, Variable>();
  private readonly spare: Variable[] = [];
  private readonly registers: (LockRegister | undefined)[] = [];
  /** Of forks, joins and messages alone. */
  private readonly clocks = new VectorClocks();
  private readonly current = new Witness();
  private users = 0;

  constructor(private readonly config: HardConfig, private readonly vectors: BloomVectors, private readonly findings: Findings) {
    this.lineBytes = config.lineBytes;
    this.grainBytes = Math.min(config.grainBytes, config.lineBytes);
    this.grainShift = Math.log2(this.grainBytes);
    this.caches = Caches.withoutL2(config, { leftChip: (line) => this.displace(line) });
    this.placement = new Placement(config.cores);
  }

  access(access: Access): void {
    const { thread, address } = access;
    const { caches, grainShift } = this;
    const core = this.placement.run(thread);
    const locks = this.registers[thread]?.locks ?? 0;
    caches.access(core, address, access.writes);
    let hasChanged = false;
    for (let key = address >> grainShift; key <= (address + access.size - 1) >> grainShift; key++) {
      hasChanged = this.refine(this.variables.get(key) ?? this.add(key), access, locks) || hasChanged;
    }
    if (hasChanged && caches.hierarchy.stateOf(core, address >> caches.lineShift, DATA) === Coherence.Shared) this.counts.broadcasts++;
  }

  atomic({ thread, address, writes }: Access): void {
    this.caches.access(this.placement.run(thread), address, writes);
  }

  lock(thread: Thread, { address }: Sync): void {
    this.counts.lockOperations++;
    if (!(this.registers[thread] ??= new LockRegister()).add(this.vectors.of(address))) this.counts.saturations++;
  }

  unlock(thread: Thread, { address }: Sync): void {
    this.counts.lockOperations++;
    this.registers[thread]?.remove(this.vectors.of(address));
  }

  /** Once for each meeting, or a late leaver would erase what the early ones have done since. */
  depart(_: Thread, { departed }: Episode): void {
    if (departed === 0 && this.config.barrierReset) this.counts.barrierResets++;
  }

  acquire(thread: Thread, sync: Sync): void {
    // A thread's time must change whenever it learns of others, so that `Users` looks again.
    if (this.orders(sync) && this.clocks.acquire(thread, sync)) this.clocks.advance(thread);
  }

  release(thread: Thread, sync: Sync, _: Origin, replaces: boolean): void {
    if (this.orders(sync)) this.clocks.release(thread, sync, replaces);
  }

  forget(sync: Sync): void {
    this.clocks.forget(sync);
  }

  end(thread: Thread): void {
    this.placement.end(thread);
    this.registers[thread] = undefined;
  }

  clear(address: Address, size: number): void {
    this.drop(address, size);
  }

  private orders({ role }: Sync): boolean {
    return role === Role.Message && this.config.forkJoin;
  }

  /** Returns whether the other copies of the line are out of date. */
  private refine(variable: Variable, access: Access, locks: BloomVector): boolean {
    const { state, candidates } = variable;
    const thread = recordedThreadOf(access.origin);
    if (this.changesHands(variable, access.thread)) variable.handOver(thread);
    const wasUnprotected = variable.isUnprotected;
    const before = variable.candidates;
    variable.access(thread, access.writes, locks);
    if (variable.isUnprotected) this.alarm(variable, this.current.note(access, locks), wasUnprotected);
    variable.witnesses.add(access, thread, locks, variable.candidates !== before);
    return variable.candidates !== candidates || variable.state !== state;
  }

  /** Whether a barrier, or forks and joins, have come between all earlier accesses and this one. */
  private changesHands(variable: Variable, thread: Thread): boolean {
    const { counts } = this;
    const { users } = variable;
    const isNewPhase = variable.phase !== counts.barrierResets;
    variable.phase = counts.barrierResets;
    if (!this.config.forkJoin) return isNewPhase;
    const before = users.count;
    if (isNewPhase) users.clear();
    const handsOver = users.handsOverTo(thread, this.clocks);
    counts.mostUsers = Math.max(counts.mostUsers, (this.users += users.count - before));
    return handsOver;
  }

  /** An empty set stays empty, so later accesses that agree on a lock raise alarms too. Those make no finding. */
  private alarm({ witnesses }: Variable, later: Witness, isRepeat: boolean): void {
    this.counts.alarms++;
    const earlier = witnesses.against(later, this.vectors);
    if (earlier !== undefined) report(this.findings, [earlier], later, this.grainBytes);
    else if (!isRepeat) report(this.findings, witnesses.circumstances(later.thread), later, this.grainBytes);
  }

  private add(key: number): Variable {
    const variable = this.spare.pop() ?? new Variable(this.vectors);
    variable.reset();
    this.variables.set(key, variable);
    return variable;
  }

  private displace(line: Line): void {
    if (this.drop(line << this.caches.lineShift, this.lineBytes)) this.counts.displacements++;
  }

  /** Returns whether any of it was past Exclusive. */
  private drop(address: Address, size: number): boolean {
    let wasRefined = false;
    for (let key = address >> this.grainShift; key <= (address + size - 1) >> this.grainShift; key++) {
      const variable = this.variables.get(key);
      if (variable === undefined) continue;
      wasRefined ||= variable.state !== LState.Exclusive;
      this.users -= variable.users.count;
      this.variables.delete(key);
      this.spare.push(variable);
    }
    return wasRefined;
  }
}
