// The confirmation points: each access of this host to a place that an open test has read.
import type { Site } from "../abi.js";
import { type AccessKind, READ, WRITE, atomicKind, isWrite } from "../backends/access.js";
import type { Shortcut } from "../backends/backend.js";
import { type AtomicOperation, Effect, type Observer } from "../lard.js";
import type { Region } from "../region.js";
import type { SequenceFinding } from "../report/finding.js";
import { run } from "../run.js";
import { Role } from "./abi.js";
import type { Expression } from "./expression.js";
import { findingFor } from "./finding.js";
import { ledgerOf } from "./ledger.js";
import type { Reading } from "./reading.js";
import { currentRole, roleAt } from "./roles.js";
import { WatchfulShortcut } from "./shortcut.js";
import { type Change, type Turn, Watch, liveReadings } from "./watch.js";

/** A generator that is dropped never ends its watches, so the oldest make room. */
const MAX_WATCHES = 32;

const NONE: readonly Watch[] = [];

export class Confirmer implements Observer {
  /** Where this host last read through `access` or a shortcut, which is how a capture finds a shared object's field. */
  lastRegionRead: Region | undefined = undefined;
  lastByteRead = 0;
  private readonly watches: Watch[] = [];

  watch(expression: Expression, truth: boolean, staysInLoop: boolean, site: Site): Watch | undefined {
    const readings = liveReadings(expression);
    if (readings.length === 0 || !run.lard.tracking) return undefined;
    if (this.watches.length === MAX_WATCHES) this.end(this.watches[0]);
    const watch = new Watch(expression, readings, truth, staysInLoop, site, this.end);
    this.watches.push(watch);
    for (const { ledger } of readings) ledger.watched++;
    return watch;
  }

  isWatched(region: Region, start: number, end: number): boolean {
    for (const watch of this.watches) if (watch.readingOf(region, start, end) !== undefined) return true;
    return false;
  }

  noteRead(region: Region, start: number): void {
    this.lastRegionRead = region;
    this.lastByteRead = start;
  }

  access(region: Region, start: number, end: number, kind: AccessKind, site: Site): void {
    const watches = this.dependingOn(region, start, end);
    if (!isWrite(kind)) {
      this.noteRead(region, start);
      for (const watch of watches) this.read(watch, watch.readingOf(region, start, end)!, watch.changesIfTurned(), kind, site);
      return;
    }
    ledgerOf(region).touch(start, end);
    let finding: SequenceFinding | undefined;
    for (const watch of watches) {
      const written = watch.readingOf(region, start, end)!;
      // What is about to be stored is not known here, but a polled boolean is a stop flag.
      const turn = watch.pollsFlag && typeof written.value === "boolean" ? undefined : watch.turnBy(watch.changesIfTurned());
      if (turn !== undefined) finding ??= judgeWrite(watch, written, turn, kind, site, true);
    }
    this.wrote(watches, finding);
  }

  atomic<Value>(region: Region, offset: number, shift: number, operation: AtomicOperation<Value>, site: Site, perform: () => Value): Value {
    const { effect } = operation;
    const end = offset + (1 << shift);
    if (effect !== Effect.Load) ledgerOf(region).touch(offset, end);
    const watches = this.dependingOn(region, offset, end);
    if (watches.length === 0) return perform();
    const changesFor = (watch: Watch, value: Value): Change[] | undefined => {
      const reading = watch.readingOf(region, offset, end)!;
      // Through a view of another size, the value says nothing of the reading.
      const isSameCell = reading.start === offset && reading.end === end && typeof value === typeof reading.value;
      return watch.changesIfTurned(isSameCell ? { reading, value } : undefined);
    };
    if (effect === Effect.Load) {
      const value = perform();
      for (const watch of watches) this.read(watch, watch.readingOf(region, offset, end)!, changesFor(watch, value), atomicKind(READ, shift), site);
      return value;
    }
    const judge = (found: Value): SequenceFinding | undefined => {
      for (const watch of watches) {
        const turn = watch.turnBy(changesFor(watch, found));
        if (turn === undefined || !actsBlindly(watch, operation, found, site)) continue;
        const finding = judgeWrite(watch, watch.readingOf(region, offset, end)!, turn, atomicKind(WRITE, shift), site, effect === Effect.Store);
        if (finding !== undefined) return finding;
      }
      return undefined;
    };
    // Before, because this write may displace the other from the history. After, because only then is the value exact.
    const before = operation.peek();
    const early = effect === Effect.CompareExchange ? undefined : judge(before);
    const result = perform();
    this.wrote(watches, early ?? (effect === Effect.ReadModifyWrite && result !== before ? judge(result) : undefined));
    return result;
  }

  wait(region: Region, offset: number): void {
    ledgerOf(region).touch(offset, offset + 1);
    for (const watch of this.dependingOn(region, offset, offset + 1)) this.drop(watch);
  }

  narrow(shortcut: Shortcut, region: Region, byteOffset: number, shift: number, kind: AccessKind): Shortcut {
    return new WatchfulShortcut(shortcut, this, region, byteOffset, 1 << shift, isWrite(kind));
  }

  allowsSweep(region: Region): boolean {
    const ledger = ledgerOf(region);
    if (ledger.watched === 0) ledger.touchAll();
    return ledger.watched === 0;
  }

  /** The running thread's watches on these bytes, the innermost first. */
  private dependingOn(region: Region, start: number, end: number): readonly Watch[] {
    if (!this.isWatched(region, start, end)) return NONE;
    const { id } = run.lard.thread;
    return this.watches.filter((watch) => watch.thread === id && watch.readingOf(region, start, end) !== undefined).reverse();
  }

  private read(watch: Watch, reading: Reading, changes: Change[] | undefined, kind: AccessKind, site: Site): void {
    if (changes === undefined || !isRunning(watch)) return;
    const turn = watch.knowsValueOf(reading) ? undefined : watch.turnBy(changes);
    const role = currentRole(site, watch.site);
    if (role !== Role.Used && role !== Role.Shown) this.drop(watch);
    else if (role === Role.Used && turn !== undefined) watch.pending ??= findingFor(watch, turn, kind, site);
  }

  /** From the thread's own write on, the place says nothing about the test. */
  private wrote(watches: readonly Watch[], finding: SequenceFinding | undefined): void {
    for (const watch of watches) this.drop(watch);
    if (finding !== undefined) run.reporter.tell(finding);
  }

  private readonly end = (watch: Watch): void => {
    if (this.drop(watch) && watch.pending !== undefined) run.reporter.tell(watch.pending);
  };

  /** Returns whether it was open. */
  private drop(watch: Watch): boolean {
    const { watches } = this;
    const index = watches.lastIndexOf(watch);
    if (index < 0) return false;
    if (index === watches.length - 1) watches.pop();
    else watches.splice(index, 1);
    for (const { ledger } of watch.readings) ledger.watched--;
    return true;
  }
}

/** Whether an access is the branch's own, and not that of other code which runs while the branch awaits. */
const isRunning = (watch: Watch): boolean => !watch.isPaused && run.lard.tracking;

function judgeWrite(watch: Watch, written: Reading, turn: Turn, kind: AccessKind, site: Site, isStore: boolean): SequenceFinding | undefined {
  return isRunning(watch) && !watch.isOwnCursor(written, turn.changes, isStore) ? findingFor(watch, turn, kind, site) : undefined;
}

/** False for a write that checks what it `found`, and for setting a stop flag that is already set. */
function actsBlindly<Value>(watch: Watch, operation: AtomicOperation<Value>, found: Value, site: Site): boolean {
  if (watch.pollsFlag && operation.preview(found) === found) return false;
  if (operation.effect === Effect.Store) return true;
  if (operation.name === "exchange") return roleAt(site) === Role.Shown;
  return currentRole(site, watch.site) !== Role.Tested;
}
