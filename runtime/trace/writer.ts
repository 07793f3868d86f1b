// One host's way into the trace: it numbers sites, regions, threads and messages, and encodes events.
//
// All but `create` and `locked` need the log's lock.
import type { Site } from "../abi.js";
import { type AccessKind, isAtomic, isWrite } from "../backends/access.js";
import type { Address, Heap } from "../memory/heap.js";
import { lock } from "../memory/lock.js";
import { store } from "../memory/natives.js";
import { SparseArray } from "../memory/sparse-array.js";
import { TextMap } from "../memory/text-map.js";
import type { Location } from "../report/finding.js";
import type { ThreadId } from "../sync/threads.js";
import { AccessTag, EventKind, MAX_VALUE_BYTES, PREDICTIONS } from "./format.js";
import { Log, type TraceOutput } from "./log.js";

const LOG = 0;
const SITE_NUMBERS = 1;
const THREAD_NUMBERS = 2;
const COUNTS = 3;

/** What the trace numbers from 1. The event that introduces one states its number, as a host may die before it is written. */
export const enum Numbered {
  Site,
  Region,
  Thread,
  Message,
  /** `Access` and `Atomic` events. Only distances between these numbers are written. */
  Access,
}

/** A thread's id is the address of a record of 16 words, in a heap of at most 2^30. */
const THREAD_IDS = 2 ** 26;
const MAX_PATH = 2000;
const MAX_TEXT = 200;

const { clz32, min } = Math;

/** Up to four bytes, the lowest first. */
function bitsOf(bytes: Uint8Array, start: number, end: number): number {
  let bits = 0;
  for (let at = min(end, start + 4) - 1; at >= start; at--) bits = (bits << 8) | bytes[at];
  return bits >>> 0;
}

/** Keeps an event within its room, whatever a `data:` URL or a minified line holds. */
function abridge({ file, line, column, endColumn, within, subject, code }: Location): Location {
  const brief = (text: string | undefined): string | undefined => (text && text.length <= MAX_TEXT ? text : undefined);
  return { file: file.slice(0, MAX_PATH), line, column, endColumn, within: brief(within) ?? "", subject: brief(subject), code: brief(code) };
}

export class TraceWriter {
  readonly log: Log;
  private readonly words: Int32Array;
  private readonly sharedSites: TextMap;
  private readonly sites = new Map<Site, number>([[0, 0]]);
  private readonly threads: SparseArray;
  private readonly lastRegions = new Int32Array(PREDICTIONS);
  private readonly lastOffsets = new Float64Array(PREDICTIONS);

  constructor(heap: Heap, private readonly address: Address, host: number, output: TraceOutput, private readonly resolve: (site: Site) => Location[]) {
    this.words = heap.words;
    this.log = new Log(heap, this.words[address + LOG], host, output);
    this.sharedSites = new TextMap(heap, this.words[address + SITE_NUMBERS]);
    this.threads = new SparseArray(heap, this.words[address + THREAD_NUMBERS], THREAD_IDS);
  }

  /** Lays out what the hosts of a run share, for a trace in `file`. */
  static create(heap: Heap, file: number, output: TraceOutput): Address {
    const address = heap.allocate(COUNTS + Numbered.Access + 1);
    heap.words[address + LOG] = Log.create(heap, file, output);
    heap.words[address + SITE_NUMBERS] = TextMap.create(heap);
    heap.words[address + THREAD_NUMBERS] = SparseArray.create(heap, THREAD_IDS);
    return address;
  }

  locked<Result>(work: () => Result): Result {
    const { words, lock: at } = this.log;
    const unlocked = lock(words, at);
    try {
      return work();
    } finally {
      store(words, at, unlocked);
    }
  }

  next(what: Numbered): number {
    return ++this.words[this.address + COUNTS + what] >>> 0;
  }

  /** The last that `next` gave. It needs no lock. */
  latest(what: Numbered): number {
    return this.words[this.address + COUNTS + what] >>> 0;
  }

  /** The first use of a site, by any host, writes where it is. */
  site(site: Site): number {
    let number = this.sites.get(site);
    if (number === undefined) {
      const { entry } = this.sharedSites.intern(`${site}`, () => `${this.defineSite(site)}`);
      this.sites.set(site, (number = Number(this.sharedSites.valueOf(entry))));
    }
    return number;
  }

  thread(id: ThreadId): number {
    return (this.words[this.threads.locate(id >> 4)] ||= this.next(Numbered.Thread));
  }

  /** Builds an event, for `log` to commit. */
  prepare(tag: number, ...fields: number[]): void {
    this.log.begin(tag);
    this.log.putFields(fields);
  }

  event(tag: number, ...fields: number[]): void {
    this.log.begin(tag);
    this.log.putFields(fields);
    this.log.commit();
  }

  json(kind: EventKind, value: object): void {
    this.log.begin(kind);
    this.log.putJson(value);
    this.log.commit();
  }

  subject(site: number, name: string): void {
    this.json(EventKind.Subject, { site, name: name.slice(0, MAX_TEXT) });
  }

  /** The value is taken from `contents`, the region's bytes, if they are given. */
  access(region: number, start: number, end: number, kind: AccessKind, untracked: boolean, site: number, refused: boolean, contents?: Uint8Array): void {
    const { log, lastRegions, lastOffsets } = this;
    const size = end - start;
    const prediction = site % PREDICTIONS;
    const isShort = !refused && !isAtomic(kind) && size <= MAX_VALUE_BYTES && (size & (size - 1)) === 0;
    const hasRegion = region !== lastRegions[prediction];
    const distance = start - lastOffsets[prediction];
    const form = isShort ? (31 - clz32(size)) << 4 : AccessTag.Long | (isAtomic(kind) ? AccessTag.HasKind : 0);
    const flags = (isWrite(kind) ? AccessTag.Write : 0) | (untracked ? AccessTag.Untracked : 0);
    log.begin(AccessTag.Always | flags | form | (hasRegion ? AccessTag.HasRegion : 0) | (contents ? AccessTag.HasValue : 0));
    log.putNumber(site);
    if (hasRegion) log.putNumber(region);
    log.putNumber(distance < 0 ? -2 * distance - 1 : 2 * distance);
    if (!isShort) log.putNumber(2 * size + (refused ? 1 : 0));
    if (isAtomic(kind)) log.putNumber(kind);
    if (contents) {
      log.putNumber(bitsOf(contents, start, end));
      if (size > 4) log.putNumber(bitsOf(contents, start + 4, end));
    }
    log.commit();
    lastRegions[prediction] = region;
    lastOffsets[prediction] = start;
  }

  /** What this host's last plain write left in the bytes `[start, end)`. */
  stored(contents: Uint8Array, start: number, end: number): void {
    this.event(EventKind.Stored, bitsOf(contents, start, end), bitsOf(contents, start + 4, end));
  }

  end(): void {
    this.event(EventKind.End);
    this.log.close();
  }

  private defineSite(site: Site): number {
    const frames = this.resolve(site).map(abridge);
    const number = this.next(Numbered.Site);
    this.json(EventKind.Site, { site: number, frames });
    return number;
  }
}
