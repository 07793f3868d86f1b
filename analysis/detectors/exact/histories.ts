// FastTrack's access histories for each byte: W, the last write, and R, which is one read or a map of them.
// Callers take a run of bytes with the same history at a time.
import type { Address, Thread } from "../../execution/listener.js";
import type { Stamp } from "./stamps.js";

export class ReadMap {
  /** `stamps` is sorted by thread. At most `holders` bytes hold the map, so a run of that many may change it in place. */
  constructor(readonly stamps: Stamp[], public holders: number) {}

  get(thread: Thread): Stamp | undefined {
    const at = this.placeOf(thread);
    return at < this.stamps.length && this.stamps[at].thread === thread ? this.stamps[at] : undefined;
  }

  set(stamp: Stamp): void {
    const at = this.placeOf(stamp.thread);
    if (at < this.stamps.length && this.stamps[at].thread === stamp.thread) this.stamps[at] = stamp;
    else this.stamps.splice(at, 0, stamp);
  }

  private placeOf(thread: Thread): number {
    let low = 0;
    for (let high = this.stamps.length; low < high;) {
      const middle = (low + high) >> 1;
      if (this.stamps[middle].thread < thread) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

export type Reads = Stamp | ReadMap | undefined;

/** W and then R, for each byte. */
type Block = Reads[];

const BLOCK_SHIFT = 4;
const BLOCK_MASK = (1 << BLOCK_SHIFT) - 1;
const W = 0;
const R = 1;
const EMPTY: Block = new Array<Reads>(2 << BLOCK_SHIFT).fill(undefined);

const slotOf = (byte: Address): number => 2 * (byte & BLOCK_MASK);

export class Histories {
  /** For sizes in a paper's encoding. They count the first byte of each 32-bit word. */
  readonly counts = { writes: 0, reads: 0, maps: 0 };
  private readonly blocks = new Map<number, Block>();
  private latestIndex = -1;
  private latest = EMPTY;

  writeAt(byte: Address): Stamp | undefined {
    return this.blockOf(byte)[slotOf(byte) + W] as Stamp | undefined;
  }

  readsAt(byte: Address): Reads {
    return this.blockOf(byte)[slotOf(byte) + R];
  }

  /** Where the history first differs from that of `start`, or `limit`. */
  runEnd(start: Address, limit: Address): Address {
    const write = this.writeAt(start);
    const reads = this.readsAt(start);
    let end = start + 1;
    for (; end < limit; end++) {
      const block = this.blockOf(end);
      if (block[slotOf(end) + W] !== write || block[slotOf(end) + R] !== reads) break;
    }
    return end;
  }

  setWrite(start: Address, end: Address, write: Stamp | undefined): void {
    for (let byte = start; byte < end; byte++) {
      const old = this.swap(byte, W, write);
      if ((byte & 3) === 0) this.counts.writes += Number(write !== undefined) - Number(old !== undefined);
    }
  }

  setReads(start: Address, end: Address, reads: Reads): void {
    for (let byte = start; byte < end; byte++) {
      const old = this.swap(byte, R, reads);
      if ((byte & 3) !== 0) continue;
      this.counts.reads += Number(reads !== undefined) - Number(old !== undefined);
      this.counts.maps += Number(reads instanceof ReadMap) - Number(old instanceof ReadMap);
    }
  }

  /** Sets one thread's read in a run, and keeps those of the others. */
  addRead(start: Address, end: Address, read: Stamp): void {
    const reads = this.readsAt(start);
    if (!(reads instanceof ReadMap)) {
      if (reads === undefined || reads.thread === read.thread) return this.setReads(start, end, read);
      return this.setReads(start, end, new ReadMap(reads.thread < read.thread ? [reads, read] : [read, reads], end - start));
    }
    if (reads.holders === end - start) return reads.set(read);
    const own = new ReadMap(reads.stamps.slice(), end - start);
    own.set(read);
    this.setReads(start, end, own);
  }

  clear(start: Address, limit: Address): void {
    for (let end: Address; start < limit; start = end) {
      end = Math.min(limit, (start | BLOCK_MASK) + 1);
      if (this.blockOf(start) === EMPTY) continue;
      this.setWrite(start, end, undefined);
      this.setReads(start, end, undefined);
    }
  }

  copy(start: Address, end: Address, to: Address): void {
    for (let done = 0; done < end - start; done++) {
      const offset = to > start ? end - start - 1 - done : done;
      const write = this.writeAt(start + offset);
      const reads = this.readsAt(start + offset);
      if (reads instanceof ReadMap) reads.holders = Infinity;
      this.setWrite(to + offset, to + offset + 1, write);
      this.setReads(to + offset, to + offset + 1, reads);
    }
  }

  private blockOf(byte: Address): Block {
    if (byte >> BLOCK_SHIFT === this.latestIndex) return this.latest;
    this.latestIndex = byte >> BLOCK_SHIFT;
    return (this.latest = this.blocks.get(this.latestIndex) ?? EMPTY);
  }

  private swap(byte: Address, part: number, value: Reads): Reads {
    const slot = slotOf(byte) + part;
    const old = this.blockOf(byte)[slot];
    if (old === value) return old;
    if (this.latest === EMPTY) this.blocks.set(this.latestIndex, (this.latest = EMPTY.slice()));
    this.latest[slot] = value;
    return old;
  }
}
