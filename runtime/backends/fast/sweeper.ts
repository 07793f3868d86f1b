// A loop's accesses, block by block. Reading a block's list needs no lock, as long as the lock's count stays the same.
import type { Site } from "../../abi.js";
import type { Address } from "../../memory/heap.js";
import { ONE_RELEASE, isHeld, lockIfUnchanged } from "../../memory/lock.js";
import { load, store } from "../../memory/natives.js";
import { FIRST_MARK } from "../../loop-plan.js";
import { type AccessKind, WRITE, isWrite, kindsConflict } from "../access.js";
import { type Marks, Recording, type Strided, type Sweeper } from "../backend.js";
import type { Blocks } from "./blocks.js";
import { recordCombs, surveyCombs } from "./combs.js";
import type { FastHistory } from "./history.js";
import { CROWDED_RECORDS, NOT_AN_ELEMENT } from "./locked-path.js";
import { Counter, type Owner } from "./owner.js";
import { END, FORM, NEXT, SHELVED, SITE, SLOT, START, TIME, forEachRun, hasAccessAfter, isShelved, isSpan, mayRace } from "./records.js";
import { recordScattered } from "./scattered.js";

/** A block with more stretches of marks than this is recorded whole. */
const MAX_RUNS = 3;

export class FastSweeper implements Sweeper {
  private readonly words: Int32Array;
  private readonly blocks: Blocks;

  constructor(private readonly history: FastHistory, private readonly owner: Owner) {
    this.words = history.words;
    this.blocks = history.blocks;
  }

  survey(start: number, end: number, kind: AccessKind, visit?: (start: number, end: number) => void): boolean {
    const first = this.blocks.blockOf(start);
    let races = false;
    let block = first;
    for (let base = first * this.blocks.size; base < end; base += this.blocks.size, block++) {
      const from = Math.max(start - base, 0) | 0;
      const to = Math.min(end - base, this.blocks.size) | 0;
      if (this.isSurelyClear(block, from, to, kind) || !this.surveyLocked(block, from, to, kind, visit)) continue;
      if (visit === undefined) return true;
      races = true;
    }
    this.owner.count(Counter.Surveyed, block - first);
    return races;
  }

  surveyStrided(accesses: Strided): boolean {
    return surveyCombs(this.history, this.owner, accesses);
  }

  recordStrided(accesses: Strided): boolean {
    return recordCombs(this.history, this.owner, accesses);
  }

  recordRange(start: number, end: number, kind: AccessKind, site: Site): boolean {
    let raced = false;
    let block = this.blocks.blockOf(start);
    for (let base = block * this.blocks.size; base < end; base += this.blocks.size, block++) {
      if (this.recordInBlock(block, Math.max(start - base, 0) | 0, Math.min(end - base, this.blocks.size) | 0, kind, site)) raced = true;
    }
    if (end - start >= this.blocks.size) this.history.covers.add(start, end, kind);
    return raced;
  }

  recordMarks(marks: Marks, from: number, to: number): boolean {
    const { bytes, first, shift, kind, sites } = marks;
    const perBlock = 1 << (this.blocks.shift - shift);
    let raced = false;
    let block = Math.floor((first + from) / perBlock);
    for (let origin = (block * perBlock - first) | 0; origin < to; origin += perBlock, block++) {
      const start = Math.max(from, origin);
      const end = Math.min(to, origin + perBlock);
      if (hasManyRuns(marks, start, end)) {
        this.owner.count(Counter.Stamped);
        if (recordScattered(this.history, this.owner, block, marks, origin, start, end)) raced = true;
        continue;
      }
      for (let at = start, next; at < end; at = next) {
        next = endOfRun(marks, at, end);
        if (bytes[at] < FIRST_MARK) continue;
        if (this.recordInBlock(block, (at - origin) << shift, (next - origin) << shift, kind, sites[bytes[at]])) raced = true;
        this.history.covers.add((first + at) * (1 << shift), (first + next) * (1 << shift), kind);
      }
    }
    return raced;
  }

  private recordInBlock(block: number, from: number, to: number, kind: AccessKind, site: Site): boolean {
    if (this.repeatSpan(block, from, to, kind, site)) return false;
    const races = this.history.lockedPath.access(block, from, to, kind, site, Recording.Always, NOT_AN_ELEMENT);
    if (races !== undefined) this.history.noteLate(races, kind, site);
    return races !== undefined;
  }

  /**
   * Records a range that the thread has been over before, if the list needs no other change. A span of this epoch has all
   * its conflicts already, by FastTrack's same-epoch rule. One of an earlier epoch only needs the new time.
   */
  private repeatSpan(block: number, from: number, to: number, kind: AccessKind, site: Site): boolean {
    const { words } = this;
    const { thread } = this.owner;
    const { slot, time } = thread;
    const at = this.blocks.lockOf(block);
    // Nothing checks this walk again, so it must not see records older than the version.
    const version = load(words, at);
    if (isHeld(version)) return false;
    let same: Address = 0;
    let isQuiet = true;
    for (let record = words[at + 1], count = 0; record !== 0; record = words[record + NEXT]) {
      if (words[at] !== version) return false;
      const form = words[record + FORM];
      if (++count > CROWDED_RECORDS || !isSpan(form)) isQuiet = false;
      if (!isSpan(form)) continue;
      if (words[record + SHELVED] !== 0) {
        isQuiet = false;
        break;
      }
      const start = words[record + START];
      const end = words[record + END];
      if (start >= to || end <= from) continue;
      if (words[record + SLOT] !== slot) {
        if (kindsConflict(kind, form) && words[record + TIME] > thread.timeOf(words[record + SLOT])) isQuiet = false;
      } else if (words[record + TIME] === time && (form === kind || form === WRITE) && start <= from && end >= to) {
        this.owner.count(Counter.Covered);
        return words[at] === version;
      } else if (form === kind) {
        if (start === from && end === to) same = record;
        else isQuiet = false;
      }
    }
    if (same === 0 || !isQuiet || !lockIfUnchanged(words, at, version)) return false;
    words[same + SITE] = site;
    words[same + TIME] = time;
    store(words, at, (version + ONE_RELEASE) | 0);
    this.owner.count(Counter.Repeated);
    return true;
  }

  private isSurelyClear(block: number, from: number, to: number, kind: AccessKind): boolean {
    const { words } = this;
    const at = this.blocks.lockOf(block);
    const version = words[at];
    if (isHeld(version)) return false;
    for (let record = words[at + 1]; record !== 0; record = words[record + NEXT]) {
      if (words[at] !== version) return false;
      if (!isWrite(kind) && isShelved(words, record)) break;
      if (mayRace(words, record, this.owner.thread, kind) && this.hasRace(record, from, to)) return false;
    }
    return words[at] === version;
  }

  private surveyLocked(block: number, from: number, to: number, kind: AccessKind, visit: ((start: number, end: number) => void) | undefined): boolean {
    const { words } = this;
    const base = block * this.blocks.size;
    let races = false;
    this.history.locked(block, (head) => {
      for (let record = words[head]; record !== 0; record = words[record + NEXT]) {
        if (!mayRace(words, record, this.owner.thread, kind) || !this.hasRace(record, from, to)) continue;
        races = true;
        if (visit !== undefined) forEachRun(words, record, this.owner.thread.timeOf(words[record + SLOT]), from, to, (start, end) => visit(base + start, base + end));
      }
    });
    return races;
  }

  private hasRace(record: Address, from: number, to: number): boolean {
    return hasAccessAfter(this.words, record, this.owner.thread.timeOf(this.words[record + SLOT]), from, to);
  }
}

function endOfRun({ bytes, words }: Marks, start: number, end: number): number {
  const mark = bytes[start];
  const four = Math.imul(mark, 0x01010101);
  let at = start + 1;
  while ((at & 3) !== 0 && at < end && bytes[at] === mark) at++;
  if ((at & 3) === 0) while (at + 4 <= end && words[at >> 2] === four) at += 4;
  while (at < end && bytes[at] === mark) at++;
  return at;
}

function hasManyRuns(marks: Marks, start: number, end: number): boolean {
  let runs = 0;
  for (let at = start; at < end; at = endOfRun(marks, at, end)) if (marks.bytes[at] >= FIRST_MARK && ++runs > MAX_RUNS) return true;
  return false;
}
