// The full check of an access to one block, under its lock. It also hands out the permits that make later ones cheap.
import type { Site } from "../../abi.js";
import type { Address } from "../../memory/heap.js";
import { lock } from "../../memory/lock.js";
import { store } from "../../memory/natives.js";
import { type AccessKind, type PastAccess, type Time, isWrite, kindsConflict } from "../access.js";
import { Recording } from "../backend.js";
import type { Blocks } from "./blocks.js";
import { Counter, type Deferred, type Owner } from "./owner.js";
import {
  END, FORM, NEXT, PERMIT, SITE, SLOT, START, TIME, VISITS,
  forEachRun, hasAccessAfter, isLane, isShelved, isSpan, kindOf, markRange, shiftOf,
} from "./records.js";
import { MAX_READ_SPANS, isReadSpan, isRegular, shelve } from "./shelf.js";

/** In place of a permit, for a range. */
export const NOT_AN_ELEMENT: Address = 0;

/** A thread's ranges in a block move into a lane once there are this many. */
export const MAX_SPANS = 4;
/** Ranges of this many bytes cost more in a lane than in a longer list. */
const LONG_RANGE = 128;
const MAX_LONG_SPANS = 34;
// Past these, pruning pays. Two threads that read and write a block stay under them.
export const CROWDED_RECORDS = 16;
const CROWDED_LANES = 6;
// A prune reads whole lanes. Threads that keep coming back to theirs, as under many small locks, would pay for one in
// every epoch and free nothing. So while the list is no longer than this, they prune on one visit in so many.
const STEADY_RECORDS = 64;
const VISITS_PER_PRUNE = 256;

/** Appends the record's accesses to `[start, end)` that are later than `known`, with `base` added to their offsets. */
export function accessesIn(words: Int32Array, record: Address, known: Time, start: number, end: number, base: number, found: PastAccess[]): PastAccess[] {
  const slot = words[record + SLOT];
  const kind = kindOf(words[record + FORM]);
  forEachRun(words, record, known, start, end, (from, to, time, site) => {
    found.push({ slot, time, kind, site, start: base + from, end: base + to });
  });
  return found;
}

export class LockedPath {
  // What the last `scan` saw.
  /** The word that points to the thread's own lane that can take the access, or 0. */
  private ownLink: Address = 0;
  /** The same for a span of which the access leaves nothing. */
  private spareLink: Address = 0;
  private ownSpans = 0;
  /** A span of this epoch that the access adjoins or overlaps, or 0. */
  private extensible: Address = 0;
  private readSpans = 0;
  private othersLanes = 0;
  /** Some conflicting record is not ordered before the thread. */
  private contended = false;
  /** Some conflicting record was used after the thread's own. */
  private displaced = false;
  private busy = false;
  private crowded = false;
  private steadyVisits = 0;

  constructor(private readonly history: Deferred, private readonly blocks: Blocks, private readonly owner: Owner) {}

  access(block: number, start: number, end: number, kind: AccessKind, site: Site, recording: Recording, permit: Address): PastAccess[] | undefined {
    const { blocks, owner } = this;
    const { words } = blocks;
    const at = blocks.lockOf(block);
    let races: PastAccess[] | undefined;
    owner.count(Counter.Locked);
    const unlocked = lock(words, at);
    try {
      races = this.scan(block, start, end, kind, permit !== NOT_AN_ELEMENT);
      if (recording === Recording.Never || (recording === Recording.IfRaceFree && races !== undefined)) return races;
      if (permit === NOT_AN_ELEMENT) this.recordRange(blocks.headOf(block), start, end, kind, site);
      else this.recordElement(block, start, end, kind, site, permit);
      if (!isWrite(kind) && this.readSpans > MAX_READ_SPANS) this.shelveReads(block, end - start, kind, permit !== NOT_AN_ELEMENT);
    } finally {
      store(words, at, unlocked);
    }
    // Lanes that a write has just made useless are freed before the thread makes its own.
    if (this.othersLanes > 0 && isWrite(kind) && end - start === blocks.size) this.history.prune(block, owner.thread.time);
    else if (this.crowded) owner.pruneLater(this.history, block);
    if (permit !== NOT_AN_ELEMENT && words[permit] > 0) owner.collapseBehind();
    return races;
  }

  /** Revokes the permits of conflicting lanes, and returns the accesses that race with this one. */
  private scan(block: number, start: number, end: number, kind: AccessKind, isElement: boolean): PastAccess[] | undefined {
    const { words } = this.blocks;
    const { thread } = this.owner;
    let races: PastAccess[] | undefined;
    let records = 0;
    let lanes = 0;
    let own = 0;
    this.ownLink = this.spareLink = this.extensible = this.ownSpans = this.readSpans = this.othersLanes = 0;
    this.contended = this.displaced = false;
    for (let link = this.blocks.headOf(block), record = words[link]; record !== 0; link = record + NEXT, record = words[link]) {
      const form = words[record + FORM];
      const slot = words[record + SLOT];
      if (!isWrite(kind) && isShelved(words, record)) break;
      records++;
      if (isLane(form)) lanes++;
      if (isReadSpan(form)) this.readSpans++;
      if (slot === thread.slot) {
        own++;
        if (kindOf(form) !== kind) continue;
        if (isSpan(form)) this.noteOwnSpan(link, start, end);
        else if (this.ownLink === 0 && isLane(form) && canTake(form, start, end, isElement)) this.ownLink = link;
      } else if (kindsConflict(kind, kindOf(form))) {
        if (isLane(form)) {
          this.othersLanes++;
          this.owner.revoke(words, record);
        }
        if (this.ownLink === 0) this.displaced = true;
        const known = thread.timeOf(slot);
        if (words[record + TIME] <= known) continue;
        this.contended = true;
        if (hasAccessAfter(words, record, known, start, end)) races = accessesIn(words, record, known, start, end, block * this.blocks.size, races ?? []);
      }
    }
    this.busy = records > CROWDED_LANES;
    this.crowded = records - own > CROWDED_RECORDS || (lanes > CROWDED_LANES && isWrite(kind));
    if (this.crowded && this.ownLink !== 0 && records <= STEADY_RECORDS) this.crowded = (this.steadyVisits = (this.steadyVisits + 1) % VISITS_PER_PRUNE) === 0;
    return races;
  }

  private noteOwnSpan(link: Address, start: number, end: number): void {
    const { words } = this.blocks;
    const span = words[link];
    const from = words[span + START];
    const to = words[span + END];
    this.ownSpans++;
    if (to === 0 || (from >= start && to <= end)) this.spareLink ||= link;
    else if (words[span + TIME] === this.owner.thread.time && from <= end && to >= start) this.extensible ||= span;
  }

  private recordRange(head: Address, start: number, end: number, kind: AccessKind, site: Site): void {
    const { blocks, extensible } = this;
    const { words } = blocks;
    const { slot, time } = this.owner.thread;
    if (extensible !== 0 && words[extensible + SITE] === site) {
      words[extensible + START] = Math.min(start, words[extensible + START]);
      words[extensible + END] = Math.max(end, words[extensible + END]);
      if (this.ownSpans > 1) blocks.trimBehind(extensible);
      return;
    }
    const isLong = end - start >= LONG_RANGE;
    if (this.spareLink !== 0 && (isLong || this.ownLink === 0)) {
      const span = words[this.spareLink];
      blocks.promote(head, this.spareLink);
      words[span + START] = start;
      words[span + END] = end;
      words[span + SITE] = site;
      words[span + TIME] = time;
    } else if (isLong ? this.ownSpans < MAX_LONG_SPANS : this.ownLink === 0 && this.ownSpans < MAX_SPANS) {
      blocks.addSpan(head, slot, time, kind, site, start, end);
    } else {
      const alignment = start | end | 8;
      const lane = this.ownRecord(head, kind, 31 - Math.clz32(alignment & -alignment));
      words[lane + TIME] = time;
      return markRange(words, lane, start, end, time, site);
    }
    if (this.ownSpans > 0) blocks.trimBehind(words[head]);
  }

  private recordElement(block: number, start: number, end: number, kind: AccessKind, site: Site, permit: Address): void {
    const { blocks, owner } = this;
    const { words } = blocks;
    const { slot, time } = owner.thread;
    const head = blocks.headOf(block);
    // A lane is large, so a thread that touches a block once gets none, nor do many that touch it a few times.
    if (this.ownLink === 0 && this.ownSpans < (this.busy ? MAX_SPANS : Math.min(MAX_SPANS, blocks.size >> 9))) {
      blocks.addSpan(head, slot, time, kind, site, start, end);
      return;
    }
    const lane = this.ownRecord(head, kind, 31 - Math.clz32(end - start));
    // Either may be left from another thread on this host, or from this thread on another.
    if (words[permit] > 0) owner.revoke(words, words[permit + 1]);
    if (words[lane + PERMIT] !== 0) owner.revoke(words, lane);

    const again = words[lane + TIME] === time;
    words[lane + TIME] = time;
    words[lane + VISITS] = this.contended ? (again ? words[lane + VISITS] : 0) + 1 : 0;
    markRange(words, lane, start, end, time, site);
    // Where threads take turns, as under a lock, a permit for a single access would only have to be revoked (FIB §6.3).
    if (owner.mayOwn && !this.contended && (again || !this.displaced)) {
      owner.grant(this.history, block, permit, lane);
    } else {
      words[permit + 1] = lane;
      words[permit] = -owner.epoch.token;
    }
  }

  private shelveReads(block: number, size: number, kind: AccessKind, isElement: boolean): void {
    const { blocks } = this;
    const { slot, time } = this.owner.thread;
    const head = blocks.headOf(block);
    const wasTidied = shelve(blocks, head);
    if (!wasTidied || !isElement || this.ownLink !== 0) return;
    // Where many threads take turns to read, each one's spans are shelved before it has enough of them to earn a lane.
    if (isRegular(blocks, head, slot, kind)) blocks.addLane(head, slot, time, kind, 31 - Math.clz32(size), true);
  }

  /** The record that `scan` found, or else a new lane, at the front of the list. */
  private ownRecord(head: Address, kind: AccessKind, shift: number): Address {
    const { slot, time } = this.owner.thread;
    if (this.ownLink === 0) return this.blocks.addLane(head, slot, time, kind, shift);
    this.blocks.promote(head, this.ownLink);
    return this.blocks.words[head];
  }
}

/** An element needs a lane of its size. A range needs a lane whose elements it covers whole. */
function canTake(form: number, start: number, end: number, isElement: boolean): boolean {
  const size = 1 << shiftOf(form);
  return isElement ? size === end - start : ((start | end) & (size - 1)) === 0;
}
