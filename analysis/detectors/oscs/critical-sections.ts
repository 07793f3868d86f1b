// What a thread's open critical sections are (CSList), and what they have done to each word (CSRWFlag, DetectionList).
import type { Address, Sync } from "../../execution/listener.js";
import type { Origin } from "../../execution/origin.js";
import { type ByteMask, WORD_SHIFT } from "../racesmm/byte-mask.js";
import type { Tag } from "../racesmm/history-buffer.js";

/** Innermost first. It never changes, so a history may keep it. */
export interface CSList {
  readonly lock: Sync;
  readonly origin: Origin;
  readonly outer: CSList | undefined;
}

/** The innermost section of `list` that holds `lock`. */
export function sectionOf(list: CSList | undefined, lock: Sync): CSList | undefined {
  let section = list;
  while (section !== undefined && section.lock !== lock) section = section.outer;
  return section;
}

function without(list: CSList | undefined, lock: Sync): CSList | undefined {
  const inner: CSList[] = [];
  let rest = list;
  for (; rest !== undefined && rest.lock !== lock; rest = rest.outer) inner.push(rest);
  return rest === undefined ? list : inner.reduceRight((outer, section) => ({ ...section, outer }), rest.outer);
}

/** One of two conflicting accesses. */
export interface Side {
  readonly origin: Origin;
  readonly writes: boolean;
  /** Where its thread took the lock that both hold. */
  readonly lockedAt: Origin;
  readonly use: Use;
}

/** Unordered, conflicting, and under one lock. */
export interface Pair {
  readonly bytes: ByteMask;
  readonly earlier: Side;
  readonly later: Side;
}

/** What one thread does to one word, from when it takes a lock until it holds none. */
export class Use {
  read: ByteMask = 0;
  /** CSRWFlag: read, and then written. */
  readWrite: ByteMask = 0;
  /** Written, and not known to have had that value already. */
  changed: ByteMask = 0;
  pairs: Pair[] | undefined = undefined;
  private changedBefore: ByteMask = 0;

  constructor(readonly word: Tag) {}

  add(bytes: ByteMask, writes: boolean): void {
    if (!writes) return void (this.read |= bytes);
    this.readWrite |= bytes & this.read;
    this.changedBefore = this.changed;
    this.changed |= bytes;
  }

  lastWriteWasRedundant(): void {
    this.changed = this.changedBefore;
  }
}

export class CriticalSections {
  list: CSList | undefined = undefined;
  /** DetectionList: the uses with pairs that wait for a verdict. */
  readonly pending: Use[] = [];
  private readonly uses = new Map<Tag, Use>();

  enter(lock: Sync, origin: Origin): void {
    this.list = { lock, origin, outer: this.list };
  }

  exit(lock: Sync): void {
    this.list = this.list?.lock === lock ? this.list.outer : without(this.list, lock);
  }

  reset(): void {
    this.list = undefined;
    if (this.uses.size > 0) this.uses.clear();
    // Pairs point at earlier uses, and would keep every one of the run alive.
    while (this.pending.length > 0) this.pending.pop()!.pairs = undefined;
  }

  useOf(word: Tag): Use {
    let use = this.uses.get(word);
    if (use === undefined) this.uses.set(word, (use = new Use(word)));
    return use;
  }

  /** Keeps the first read and the first write that meet an earlier access, so that a loop adds nothing. */
  defer(pair: Pair): void {
    const { bytes, earlier, later } = pair;
    const { pairs } = later.use;
    if (pairs === undefined) {
      later.use.pairs = [pair];
      this.pending.push(later.use);
      return;
    }
    for (const each of pairs) if (each.earlier.origin === earlier.origin && each.later.writes === later.writes && each.bytes === bytes) return;
    pairs.push(pair);
  }

  /** A move may part a read from its write, so a byte that was read counts as written too, in both places. */
  move(from: Address, to: Address, size: number): void {
    if (this.uses.size === 0) return;
    const bitOf = (address: Address): ByteMask => 1 << (address & ((1 << WORD_SHIFT) - 1));
    const wereRead: Address[] = [];
    for (let at = from; at < from + size; at++) if (((this.uses.get(at >> WORD_SHIFT)?.read ?? 0) & bitOf(at)) !== 0) wereRead.push(at, at - from + to);
    for (const address of wereRead) {
      const use = this.useOf(address >> WORD_SHIFT);
      use.read |= bitOf(address);
      use.readWrite |= bitOf(address);
    }
  }
}
