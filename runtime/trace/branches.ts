// One host's events for the boundaries of `if` statements. A condition's places are known only once it has read them, so
// a `Watch` says how far back those reads are.
import type { Site } from "../abi.js";
import { type AccessKind, READ, isWrite } from "../backends/access.js";
import type { Region } from "../region.js";
import { EventKind } from "./format.js";
import { Numbered, type TraceWriter } from "./writer.js";

export interface Bytes {
  readonly region: Region;
  readonly start: number;
  readonly end: number;
}

/** The numbers of a condition's first and last access to a place. It has no kind if it was never read. */
export interface RecordedRead {
  first: number;
  last: number;
  kind: AccessKind | undefined;
}

/** Hears of these just before their events, without the trace's lock. */
export interface BranchUser {
  reads(region: Region, start: number, end: number, site: Site): void;
  waits(region: Region, offset: number): void;
}

/** Enough for one condition. */
const RECENT_READS = 8;

class RecentRead {
  /** The region's number, since the region itself must be free to go. */
  region = 0;
  start = 0;
  end = 0;
  kind: AccessKind = READ;
  site: Site = 0;
  number = 0;
}

export class BranchLog {
  user: BranchUser | undefined = undefined;
  /** How many this host has made. */
  reads = 0;
  private readonly recent = Array.from({ length: RECENT_READS }, () => new RecentRead());

  constructor(private readonly writer: TraceWriter, private readonly locked: (work: () => void) => void) {}

  /** For each `Access` and `Atomic` event, under the lock. */
  count(region: Region, start: number, end: number, kind: AccessKind, site: Site): void {
    const number = this.writer.next(Numbered.Access);
    if (isWrite(kind)) return;
    const read = this.recent[this.reads++ % RECENT_READS];
    read.region = region.handle.number!;
    read.start = start;
    read.end = end;
    read.kind = kind;
    read.site = site;
    read.number = number;
  }

  /** The latest read of a place, and the first since `readsBefore` whose site `goesWith` that one's. */
  find({ region, start, end }: Bytes, readsBefore: number, goesWith: (site: Site, latest: Site) => boolean): RecordedRead {
    let last: RecentRead | undefined;
    let first = 0;
    for (let index = this.reads - 1; index >= 0 && index >= this.reads - RECENT_READS && (last === undefined || index >= readsBefore); index--) {
      const read = this.recent[index % RECENT_READS];
      if (read.region !== region.handle.number || read.start >= end || read.end <= start) continue;
      if (last === undefined || goesWith(read.site, last.site)) first = read.number;
      last ??= read;
    }
    return last === undefined ? this.unread() : { first, last: last.number, kind: last.kind };
  }

  unread(): RecordedRead {
    const now = this.writer.latest(Numbered.Access);
    return { first: now, last: now, kind: undefined };
  }

  watch(branch: number, test: Site, goesOn: boolean, operands: readonly (Bytes & { site: Site; recorded: RecordedRead | undefined })[]): void {
    const { writer } = this;
    this.locked(() => {
      for (const { region, start, end, site, recorded: { first, last, kind } = this.unread() } of operands) {
        const age = (writer.latest(Numbered.Access) - last) >>> 0;
        writer.event(EventKind.Watch, branch, writer.site(test), Number(goesOn), region.handle.number!, start, end - start, writer.site(site), (kind ?? -1) + 1, age, (last - first) >>> 0);
      }
    });
  }

  unwatch(branch: number, waits: boolean): void {
    this.locked(() => this.writer.event(EventKind.Unwatch, branch, Number(waits)));
  }

  retest(test: Site, site: Site): void {
    const { writer } = this;
    this.locked(() => writer.event(EventKind.Retest, writer.site(test), writer.site(site)));
  }
}
