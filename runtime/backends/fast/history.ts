// One region's history: splits each access into blocks, and takes the cheapest path that is exact.
import type { Site } from "../../abi.js";
import type { Address, Heap } from "../../memory/heap.js";
import { lock } from "../../memory/lock.js";
import { store } from "../../memory/natives.js";
import { type AccessKind, type PastAccess, type Time, isWrite, kindsConflict } from "../access.js";
import { type History, Recording, type Shortcut } from "../backend.js";
import { Blocks, blockCount } from "./blocks.js";
import { Covers } from "./covers.js";
import { erase, prune } from "./forget.js";
import { LockedPath, MAX_SPANS, NOT_AN_ELEMENT, accessesIn } from "./locked-path.js";
import { Counter, type Deferred, type Owner } from "./owner.js";
import { FORM, NEXT, PENDING, REVISITED, SLOT, TIME, forEachRun, hasAccessAfter, isLane, kindOf, laneForm, markOf, markRange } from "./records.js";
import { OwnerShortcut } from "./shortcut.js";
import { FastSweeper } from "./sweeper.js";
import { PermitTables } from "./tables.js";
import { tryVisit } from "./visitor-path.js";

const DIRECTORY = 0;
const TABLE_LIST = 1;
/** Set once an access that races has been recorded. */
const HAS_RACED = 2;

// While the shadow is smaller than this, a thread that goes through a block again and again keeps its lane.
const MIN_BUDGET = 2 ** 26;
const BUDGET_PER_BYTE = 2;
/** A lane with more stretches than this stays a lane. */
const MAX_RUNS = 3;
/** Restored accesses are mostly to the fields of shared objects, which have eight bytes. */
const FIELD_SHIFT = 3;

export class FastHistory implements History, Deferred {
  readonly words: Int32Array;
  readonly blocks: Blocks;
  readonly lockedPath: LockedPath;
  readonly sweeper: FastSweeper;
  readonly covers: Covers;
  private readonly tables: PermitTables;
  private readonly budget: number;

  constructor(private readonly owner: Owner, private readonly heap: Heap, private readonly address: Address, byteLength: number) {
    this.budget = Math.max(MIN_BUDGET, BUDGET_PER_BYTE * byteLength);
    this.words = heap.words;
    this.blocks = new Blocks(heap, heap.words[address + DIRECTORY], byteLength);
    this.tables = new PermitTables(heap, address + TABLE_LIST, blockCount(byteLength), owner);
    this.lockedPath = new LockedPath(this, this.blocks, owner);
    this.covers = new Covers(owner);
    this.sweeper = new FastSweeper(this, owner);
  }

  static create(heap: Heap, byteLength: number): Address {
    const address = heap.allocate(3);
    heap.words[address + DIRECTORY] = Blocks.create(heap, byteLength);
    return address;
  }

  access(start: number, end: number, kind: AccessKind, site: Site, recording: Recording): PastAccess[] | undefined {
    const size = end - start;
    if (recording === Recording.Always) this.words[this.address + HAS_RACED] = 1;
    if (size > 8 || (size & (size - 1)) !== 0 || (start & (size - 1)) !== 0 || recording === Recording.Never) {
      const races = this.accessRange(start, end, kind, site, recording);
      if (races === undefined && recording !== Recording.Never) this.covers.add(start, end, kind);
      return races;
    }
    const { words, owner } = this;
    const shift = 31 - Math.clz32(size);
    const block = this.blocks.blockOf(start);
    const byte = start & (this.blocks.size - 1);
    const permit = this.tables.of(kind, shift, block) + 2 * block;
    const token = words[permit];
    const { epoch } = owner;
    if (token === epoch.token || owner.renew(this, block, permit, token)) {
      const mark = markOf(words[permit + 1], byte, shift);
      words[mark + 1] = site;
      words[mark] = epoch.time;
      return undefined;
    }
    if (token === -epoch.token && tryVisit(this, this.blocks, owner, block, permit, byte, site, words[this.address + HAS_RACED] !== 0)) {
      owner.count(Counter.Visited);
      return undefined;
    }
    return this.lockedPath.access(block, byte, byte + size, kind, site, recording, permit);
  }

  shortcut(byteOffset: number, byteLength: number, shift: number, kind: AccessKind, skipsRepeats: boolean): Shortcut {
    return new OwnerShortcut(this, this.tables, this.owner, byteOffset, byteLength, shift, kind, skipsRepeats);
  }

  writesTo(start: number, end: number): PastAccess[] {
    const { words, blocks } = this;
    const writes: PastAccess[] = [];
    this.forEachUsedBlock(start, end, (head, from, to, block) => {
      for (let record = words[head]; record !== 0; record = words[record + NEXT]) {
        if (isWrite(kindOf(words[record + FORM]))) accessesIn(words, record, 0, from, to, block * blocks.size, writes);
      }
    });
    return writes;
  }

  clear(start: number, end: number): void {
    this.owner.endPeriod();
    this.forEachUsedBlock(start, end, (head, from, to) => erase(this.blocks, head, from, to));
  }

  copy(source: this, start: number, end: number, to: number): void {
    const moved: PastAccess[] = [];
    source.forEachUsedBlock(start, end, (head, from, limit, block) => {
      for (let record = source.words[head]; record !== 0; record = source.words[record + NEXT]) {
        accessesIn(source.words, record, 0, from, limit, block * source.blocks.size - start + to, moved);
      }
    });
    this.clear(to, to + end - start);
    for (const access of moved.reverse()) this.restore(access);
  }

  restore({ slot, time, kind, site, start, end }: PastAccess): void {
    const { words } = this;
    this.blocks.forEach(start, end, (block, from, to) => this.locked(block, (head) => {
      let spans = 0;
      let lane: Address = 0;
      // The new record may not be ordered before the block's owners.
      for (let record = words[head]; record !== 0; record = words[record + NEXT]) {
        const form = words[record + FORM];
        if (isLane(form) && words[record + SLOT] !== slot && kindsConflict(kind, kindOf(form))) this.owner.revoke(words, record);
        if (words[record + SLOT] === slot && form === kind) spans++;
        if (words[record + SLOT] === slot && form === laneForm(kind, FIELD_SHIFT)) lane = record;
      }
      // Small objects would leave a block dozens of spans, for every later check to walk.
      const fitsLane = slot === this.owner.thread.slot && (from | to) % (1 << FIELD_SHIFT) === 0;
      if (fitsLane && lane === 0 && spans >= MAX_SPANS) lane = this.blocks.addLane(head, slot, time, kind, FIELD_SHIFT);
      if (!fitsLane || lane === 0 || hasAccessAfter(words, lane, time, from, to)) return void this.blocks.addSpan(head, slot, time, kind, site, from, to);
      words[lane + TIME] = Math.max(words[lane + TIME], time);
      markRange(words, lane, from, to, time, site);
    }));
  }

  /** Checks this epoch's marks in a lane again, now that those made at the same moment by others are visible. */
  validate(block: number, lane: Address): void {
    const { words, owner } = this;
    const { thread } = owner;
    owner.count(Counter.Validated);
    this.locked(block, (head) => {
      // It may have been collapsed since, which is done only while there is nothing to validate.
      if (!this.blocks.contains(head, lane) || words[lane + SLOT] !== thread.slot) return;
      const kind = kindOf(words[lane + FORM]);
      for (let record = words[head]; record !== 0; record = words[record + NEXT]) {
        const known = thread.timeOf(words[record + SLOT]);
        if (words[record + TIME] <= known || !kindsConflict(kind, kindOf(words[record + FORM]))) continue;
        forEachRun(words, lane, thread.time - 1, 0, this.blocks.blockBytes, (from, to, _, site) => {
          this.noteLate(accessesIn(words, record, known, from, to, block * this.blocks.size, []), kind, site);
        });
      }
    });
  }

  prune(block: number, time: Time): void {
    this.locked(block, (head) => prune(this.blocks, head, this.owner, time));
  }

  collapse(block: number, permit: Address, lane: Address): boolean {
    const { words, blocks } = this;
    const owned = (): boolean => words[permit] === this.owner.epoch.token && words[permit + 1] === lane;
    if (!owned() || words[lane + PENDING] !== 0 || (words[lane + REVISITED] !== 0 && this.heap.usedBytes < this.budget)) return false;
    const runs = accessesIn(words, lane, 0, 0, blocks.blockBytes, 0, []);
    // A lane that is mostly empty belongs to a thread that jumps about, and will be back.
    if (runs.length > MAX_RUNS || runs.reduce((bytes, { start, end }) => bytes + end - start, 0) < this.blocks.size / 2) return false;
    let collapsed = false;
    this.locked(block, (head) => {
      if (!owned()) return;
      for (const { slot, time, kind, site, start, end } of runs) blocks.addSpan(head, slot, time, kind, site, start, end);
      words[permit] = 0;
      blocks.removeIf(head, (record) => record === lane);
      collapsed = true;
    });
    return collapsed;
  }

  private accessRange(start: number, end: number, kind: AccessKind, site: Site, recording: Recording): PastAccess[] | undefined {
    const oneBlock = this.blocks.blockOf(start) === this.blocks.blockOf(end - 1);
    if (oneBlock || recording !== Recording.IfRaceFree) return this.sweep(start, end, kind, site, recording);
    const races = this.sweep(start, end, kind, site, Recording.Never);
    if (races !== undefined) return races;
    // Marks in the first blocks cannot be taken back, so a race that arrives between the two sweeps is raised late.
    this.noteLate(this.sweep(start, end, kind, site, Recording.Always) ?? [], kind, site);
    return undefined;
  }

  private sweep(start: number, end: number, kind: AccessKind, site: Site, recording: Recording): PastAccess[] | undefined {
    let races: PastAccess[] | undefined;
    this.blocks.forEach(start, end, (block, from, to) => {
      if (recording === Recording.Never && this.words[this.blocks.headOf(block)] === 0) return;
      const found = this.lockedPath.access(block, from, to, kind, site, recording, NOT_AN_ELEMENT);
      if (found !== undefined) (races ??= []).push(...found);
    });
    return races;
  }

  noteLate(others: PastAccess[], kind: AccessKind, site: Site): void {
    const { slot, time } = this.owner.thread;
    for (const other of others) {
      (this.owner.late ??= []).push({ history: this, own: { slot, time, kind, site, start: other.start, end: other.end }, other });
    }
  }

  private forEachUsedBlock(start: number, end: number, visit: (head: Address, from: number, to: number, block: number) => void): void {
    this.blocks.forEach(start, end, (block, from, to) => {
      if (this.words[this.blocks.headOf(block)] !== 0) this.locked(block, (head) => visit(head, from, to, block));
    });
  }

  locked(block: number, work: (head: Address) => void): void {
    const at = this.blocks.lockOf(block);
    const unlocked = lock(this.words, at);
    try {
      work(this.blocks.headOf(block));
    } finally {
      store(this.words, at, unlocked);
    }
  }
}
