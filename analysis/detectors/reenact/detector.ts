// Race detection (§4.1): an access meets another epoch's bits, and the two IDs are unordered.
import type { Line } from "../../../runtime/backends/machine/cache.js";
import { type Core, Level } from "../../../runtime/backends/machine/hierarchy.js";
import type { Access, Address, Listener, Sync, Thread } from "../../execution/listener.js";
import { Caches } from "../../machine/caches.js";
import { Placement } from "../../machine/placement.js";
import { type Words, forEachLine, wordsOf } from "../word-bits.js";
import { valueOf } from "./access-log.js";
import type { ReenactConfig } from "./config.js";
import type { Epoch } from "./epoch.js";
import type { Debugger } from "./debugger.js";
import type { Version } from "./versions.js";
import { RollbackWindow } from "./window.js";

export class Detector implements Listener {
  readonly lineBytes: number;
  /** The same machine without versions. */
  readonly baseline: Caches;
  readonly window: RollbackWindow;
  readonly counts = { accesses: 0, windowSum: 0, squashes: 0, extraMisses: 0, extraCycles: 0 };
  private readonly placement: Placement;
  /** By thread. */
  private readonly locksHeld: (number | undefined)[] = [];
  private readonly latest: (Epoch | undefined)[] = [];

  constructor(private readonly config: ReenactConfig, private readonly handler: Debugger) {
    this.lineBytes = config.lineBytes;
    this.baseline = new Caches(config);
    this.window = new RollbackWindow(config, () => this.characterize());
    this.placement = new Placement(config.cores);
  }

  access(access: Access): void {
    const { window, counts } = this;
    const { thread, address, writes } = access;
    const core = this.placement.run(thread);
    const line = address >> this.baseline.lineShift;
    const words = wordsOf(address, access.size);
    const level = this.baseline.access(core, address, writes);
    if (level !== Level.L1) counts.extraCycles += this.config.l2ExtraCycles;
    const running = window.runningOn(core);
    if (running !== undefined && (running.thread !== thread || this.isFull(running) || this.meetsSuccessor(running, line, words, writes))) window.end(core);
    const version = this.versionFor(thread, core, line, level);
    const epoch = version.epoch!;
    this.check(access, version, words);
    if (!writes) version.exposed |= words & ~version.writes;
    version.record(access);
    epoch.log.append(access, counts.accesses++);
    counts.windowSum += ++window.accesses[core];
  }

  stored(thread: Thread, address: Address, size: number, low: number, high: number): void {
    const epoch = this.latest[thread];
    if (epoch?.isCommitted === false) epoch.log.stored(address, valueOf(size, low, high));
  }

  /** Synchronization uses plain coherent accesses, outside any epoch (§3.5.2). */
  atomic({ thread, address, writes }: Access): void {
    this.baseline.access(this.placement.run(thread), address, writes);
  }

  acquire(thread: Thread, sync: Sync): void {
    this.endEpochOf(thread);
    this.window.acquire(thread, sync);
  }

  release(thread: Thread, sync: Sync, _: number, replaces: boolean): void {
    this.endEpochOf(thread);
    this.window.release(thread, sync, replaces);
  }

  forget(sync: Sync): void {
    this.window.forget(sync);
  }

  lock(thread: Thread): void {
    this.locksHeld[thread] = (this.locksHeld[thread] ?? 0) + 1;
  }

  unlock(thread: Thread): void {
    this.locksHeld[thread]!--;
  }

  end(thread: Thread): void {
    this.locksHeld[thread] = 0;
    this.latest[thread] = undefined;
    this.placement.end(thread);
  }

  clear(start: Address, length: number): void {
    forEachLine(start, length, this.lineBytes, (address, size) => {
      const versions = this.window.versions.of(address >> this.baseline.lineShift);
      if (versions.some(({ epoch }) => epoch!.isInRace)) this.characterize();
      for (const version of versions) version.disown(address, size);
    });
  }

  /** Reports the races found since the last time. */
  characterize(): void {
    const { versions, uncommitted } = this.window;
    this.handler.characterize(uncommitted.flat(), (epoch, address) => versions.find(epoch, address >> this.baseline.lineShift)!.owns(address));
  }

  private endEpochOf(thread: Thread): void {
    const epoch = this.latest[thread];
    if (epoch !== undefined && this.window.runningOn(epoch.core) === epoch) this.window.end(epoch.core);
  }

  private isFull({ versions, log }: Epoch): boolean {
    return versions.length * this.lineBytes >= this.config.maxSize || log.length >= this.config.maxInst;
  }

  /** Hardware would squash the successor, or hide its write. A trace allows neither, so the access goes to a new epoch. */
  private meetsSuccessor(epoch: Epoch, line: Line, words: Words, writes: boolean): boolean {
    for (const version of this.window.versions.of(line)) {
      if (version.epoch === epoch || version.conflicting(words, writes) === 0 || !version.epoch!.follows(epoch)) continue;
      if (writes && (version.exposed & words) !== 0) this.counts.squashes++;
      return true;
    }
    return false;
  }

  private versionFor(thread: Thread, core: Core, line: Line, level: Level): Version {
    const { window } = this;
    const running = window.runningOn(core);
    const version = running && window.versions.find(running, line);
    if (version !== undefined) return version;
    if (level <= Level.L2) this.chargeVersion(core, line, level);
    const begin = (): Epoch => (this.latest[thread] = window.begin(thread, core, (this.locksHeld[thread] ?? 0) > 0));
    // Beginning first lets MaxEpochs commit what it would anyway.
    if (running === undefined) begin();
    window.makeRoom(core, line);
    return window.versions.create(window.runningOn(core) ?? begin(), line);
  }

  /** For a new version of a line that the baseline has in this core. */
  private chargeVersion(core: Core, line: Line, level: Level): void {
    const { config, counts } = this;
    const versions = this.window.versions.of(line);
    if (versions.some(({ epoch }) => epoch!.core === core)) {
      if (level === Level.L1) counts.extraCycles += config.versionCycles;
      return;
    }
    counts.extraMisses++;
    counts.extraCycles += (versions.length > 0 ? config.remoteCycles : config.memoryCycles) - this.baseline.hierarchy.latency[level];
  }

  private check(access: Access, own: Version, words: Words): void {
    const epoch = own.epoch!;
    const versions = this.window.versions.of(own.line);
    const isFirstTouch = (words & ~(access.writes ? own.writes : own.reads)) !== 0;
    // The latest first, since it may be a successor of the others.
    for (let at = versions.length - 1; at >= 0; at--) {
      const version = versions[at];
      const other = version.epoch!;
      if (other.thread === epoch.thread || version.conflicting(words, access.writes) === 0) continue;
      const isOrdered = epoch.follows(other);
      // Further races between two epochs that have raced are part of the signature (§4.2).
      if (isOrdered && !(isFirstTouch && epoch.racedWith.includes(other))) continue;
      const clashes = version.clashesWith(access);
      if (clashes.length > 0 && !isOrdered) this.window.order(other, epoch);
      for (const clash of clashes) this.handler.collect(clash, other, epoch, this.counts.accesses, access.refused);
    }
  }
}
