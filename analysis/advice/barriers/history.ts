// When each thread last read and wrote each byte. A page keeps one entry for as many bytes as its smallest access.
import type { Time } from "../../../runtime/backends/access.js";
import { PAGE_BYTES } from "../../execution/address-space.js";
import type { Address, Thread } from "../../execution/listener.js";

/** An entry is a time and a site for the latest access, and the same for the latest before a meeting that it followed. */
const PAIR = 2;
const ENTRY = 2 * PAIR;
const WIDEST_SHIFT = 6;

interface Track {
  readonly thread: Thread;
  readonly writes: boolean;
  entries: Int32Array;
}

export type Visit = (thread: Thread, writes: boolean, time: Time, site: number) => void;

class Page {
  readonly tracks: Track[] = [];
  private shift = WIDEST_SHIFT;

  get grain(): number {
    return 1 << this.shift;
  }

  /** Where the entry for a byte starts. */
  indexOf(offset: number): number {
    return (offset >> this.shift) * ENTRY;
  }

  /** Makes entries small enough that these bytes have their own. */
  fit(offset: number, size: number): void {
    const bits = offset | size;
    const shift = 31 - Math.clz32(bits & -bits);
    if (shift >= this.shift) return;
    for (const track of this.tracks) {
      const finer = new Int32Array((PAGE_BYTES >> shift) * ENTRY);
      for (let at = 0; at < finer.length; at++) finer[at] = track.entries[this.indexOf(Math.floor(at / ENTRY) << shift) + (at % ENTRY)];
      track.entries = finer;
    }
    this.shift = shift;
  }

  entriesOf(thread: Thread, writes: boolean): Int32Array {
    for (const track of this.tracks) if (track.thread === thread && track.writes === writes) return track.entries;
    const entries = new Int32Array(this.indexOf(PAGE_BYTES));
    this.tracks.push({ thread, writes, entries });
    return entries;
  }
}

export class History {
  /** Whatever has an earlier time came before the latest meeting. */
  metAt: Time = 0;
  private readonly pages: (Page | undefined)[];

  constructor(bytes: number) {
    this.pages = new Array<Page | undefined>(Math.ceil(bytes / PAGE_BYTES));
  }

  /** Notes an access within a page, and visits those of other threads that conflict with it from before the latest meeting. */
  access(thread: Thread, address: Address, size: number, writes: boolean, now: Time, site: number, visit: Visit): void {
    const { metAt } = this;
    const [page, start, end] = this.locate(address, size);
    for (const track of page.tracks) {
      if (track.thread === thread || !(writes || track.writes)) continue;
      const { entries } = track;
      for (let at = start; at < end; at += ENTRY) {
        const pair = entries[at] < metAt ? at : at + PAIR;
        if (entries[pair] !== 0) visit(track.thread, track.writes, entries[pair], entries[pair + 1]);
      }
    }
    const own = page.entriesOf(thread, writes);
    for (let at = start; at < end; at += ENTRY) {
      if (own[at] < metAt) {
        own[at + PAIR] = own[at];
        own[at + PAIR + 1] = own[at + 1];
      }
      own[at] = now;
      own[at + 1] = site;
    }
  }

  clear(address: Address, size: number): void {
    const [page, start, end] = this.locate(address, size);
    for (const { entries } of page.tracks) entries.fill(0, start, end);
  }

  copy(from: Address, to: Address, size: number): void {
    const [source] = this.locate(from, size);
    const [target] = this.locate(to, size);
    const [fromOffset, toOffset] = [from % PAGE_BYTES, to % PAGE_BYTES];
    const grain = Math.min(source.grain, target.grain);
    source.fit(0, grain);
    target.fit(0, grain);
    const moved = source.tracks.map((track) => ({ ...track, entries: track.entries.slice(source.indexOf(fromOffset), source.indexOf(fromOffset + size)) }));
    this.clear(to, size);
    for (const { thread, writes, entries } of moved) target.entriesOf(thread, writes).set(entries, target.indexOf(toOffset));
  }

  private locate(address: Address, size: number): [page: Page, start: number, end: number] {
    const page = (this.pages[Math.floor(address / PAGE_BYTES)] ??= new Page());
    const offset = address % PAGE_BYTES;
    page.fit(offset, size);
    return [page, page.indexOf(offset), page.indexOf(offset + size)];
  }
}
