// One host's permits: its rights to mark lanes without taking a lock.
//
// For each region, access kind and element size, a host has a table with two words a block: a token and a lane.
//
//   token > 0   The owner's permit. Every conflicting record was ordered before the owner, and whoever adds one must
//               revoke the permit first. It is good in the epoch of that token, and one compare-and-swap renews it.
//   token < 0   A visitor's permit, for that epoch only. It says that the lane is this thread's, and grants nothing.
//   token = 0   None.
//
// Tokens count the host's epochs across all the threads that it runs, so a change of thread voids every permit at once.
import type { Address } from "../../memory/heap.js";
import { compareExchange, exchange } from "../../memory/natives.js";
import type { Time } from "../access.js";
import type { LateRace, ThreadClock } from "../backend.js";
import { OpenPermits } from "./open-permits.js";
import { BIAS, HOST, PENDING, PERMIT, SLOT, TIME } from "./records.js";

// A host's row in the state of the run. Others write only its first cache line.
const REVOKED = 0;
const TOKEN = 16;
const GENERATION = 17;
const COUNTERS = 18;
export const ROW_WORDS = 32;

export const enum Counter {
  Locked,
  Visited,
  Granted,
  Renewed,
  Revoked,
  Validated,
  Pruned,
  Collapsed,
  Surveyed,
  Covered,
  Combed,
  Stamped,
  Lent,
  Repeated,
}

export const counterAddress = (rows: Address, host: number, counter: Counter): Address => rows + host * ROW_WORDS + COUNTERS + counter;

/** Matches no permit of either sign. */
const NO_TOKEN = 2 ** 30 - 1;
export const TOKEN_LIMIT = NO_TOKEN - 1;

/** A thread that only acquires would otherwise keep the shadow of every buffer that it ever touched. */
const MAX_ACQUIRES_WHILE_OPEN = 16;
const MAX_CROWDED = 1024;
const MAX_BORROWERS = 256;
/** A loop over a few arrays has left a block by the time that it has opened this many more. */
const BLOCKS_IN_USE = 16;

/** What the check of every access reads. */
export class Epoch {
  token = NO_TOKEN;
  time: Time = 0;

  /** `tables` tells this host's tables from those of others, and from its own before its tokens ran out. */
  constructor(readonly tables: number) {}
}

/** The work that an owner leaves to a history until its thread synchronizes. */
export interface Deferred {
  readonly words: Int32Array;
  validate(block: number, lane: Address): void;
  prune(block: number, time: Time): void;
  /** Replaces an owner's lane with spans, if that is worth it. */
  collapse(block: number, permit: Address, lane: Address): boolean;
}

/** Whatever relies on a cover without asking each time. */
export interface Borrower {
  giveBack(): void;
}

interface InBlock {
  history: Deferred;
  block: number;
}

export class Owner {
  /** The running thread, or the last one while accesses are untracked. */
  thread!: ThreadClock;
  epoch: Epoch;
  late: LateRace[] | undefined = undefined;
  /** Covers (covers.ts) last for one period. It ends with the epoch, and wherever history may have been cleared or moved. */
  period = 0;

  private readonly row: Address;
  private token: number;
  /** Tokens from this one on belong to the running thread and advance in step with its time. */
  private firstToken = NO_TOKEN;
  private acquires = 0;
  private readonly open = new OpenPermits();
  /** The lanes that are `PENDING`. */
  private pending: (InBlock & { lane: Address })[] = [];
  private crowded: InBlock[] = [];
  private borrowers: Borrower[] = [];

  constructor(
    private readonly state: Int32Array,
    private readonly rows: Address,
    private readonly host: number,
    private readonly tokenLimit: number,
    /** Whether it may have an owner's permits at all. */
    readonly mayOwn: boolean,
  ) {
    this.row = rows + host * ROW_WORDS;
    // A host inherits the tables of the last one that had its number, so it counts on from there.
    this.token = state[this.row + TOKEN];
    this.epoch = this.newEpoch();
  }

  count(counter: Counter, times = 1): void {
    this.state[this.row + COUNTERS + counter] += times;
  }

  switchTo(thread: ThreadClock | undefined): void {
    this.endPeriod();
    if (thread === undefined) {
      this.epoch.token = NO_TOKEN;
    } else if (thread === this.thread && thread.time === this.epoch.time) {
      this.epoch.token = this.token;
    } else {
      this.pruneCrowded();
      this.thread = thread;
      this.advance(false);
    }
  }

  clockChanged(): void {
    this.endPeriod();
    if (this.thread.time !== this.epoch.time) {
      this.pruneCrowded();
      this.advance(this.thread.time === this.epoch.time + 1);
    } else {
      this.acquires++;
    }
  }

  lendCover(borrower: Borrower): void {
    this.count(Counter.Lent);
    if (this.borrowers.length >= MAX_BORROWERS) this.recallCovers();
    this.borrowers.push(borrower);
  }

  endPeriod(): void {
    if (this.borrowers.length > 0) this.recallCovers();
    this.period++;
  }

  /** Gives the running thread the owner's permit to its lane. Needs the block's lock. */
  grant(history: Deferred, block: number, permit: Address, lane: Address): void {
    const { words } = history;
    this.count(Counter.Granted);
    this.open.add(history, block, permit, lane);
    words[lane + BIAS] = this.token - this.epoch.time;
    words[lane + HOST] = this.host;
    words[lane + PERMIT] = permit;
    words[permit + 1] = lane;
    words[permit] = this.token;
  }

  /** Called after a grant, to give back the lane of a block that the thread has moved on from. No block's lock may be held. */
  collapseBehind(): void {
    const at = this.open.length - BLOCKS_IN_USE;
    if (at >= 0 && this.open.dropIf(at, at + 1, (history, block, permit, lane) => history.collapse(block, permit, lane)) > 0) this.count(Counter.Collapsed);
  }

  /** Carries an owner's permit from an earlier epoch of the running thread into this one. */
  renew(history: Deferred, block: number, permit: Address, token: number): boolean {
    if (token < this.firstToken || this.epoch.token !== this.token) return false;
    const { words } = history;
    this.open.add(history, block, permit, words[permit + 1]);
    if (compareExchange(words, permit, token, this.token) === token) {
      this.count(Counter.Renewed);
      return true;
    }
    this.open.truncate(this.open.length - 1);
    return false;
  }

  /**
   * Ends the owner's permit to a lane, if there is one, and brings the lane's time up to date. Needs the block's lock.
   *
   * The owner may be between testing its permit and making a mark, and is never waited for. Instead both sides swap the
   * owner's `REVOKED` flag: the owner after its marks, when it next synchronizes, and the revoker before reading them.
   * Either the revoker sees every mark, or the owner sees the flag and validates its marks against the revoker's.
   */
  revoke(words: Int32Array, lane: Address): void {
    const permit = words[lane + PERMIT];
    if (permit === 0) return;
    this.count(Counter.Revoked);
    const token = exchange(words, permit, 0);
    if (token > 0) words[lane + TIME] = Math.max(words[lane + TIME], token - words[lane + BIAS]);
    words[lane + PERMIT] = 0;
    if (words[lane + TIME] > this.thread.timeOf(words[lane + SLOT])) this.warn(words[lane + HOST]);
  }

  /** Notes that a visitor is about to mark its lane without the lock. */
  validateLater(history: Deferred, block: number, lane: Address): void {
    this.pending.push({ history, block, lane });
    history.words[lane + PENDING] = 1;
  }

  /** Notes a block whose records the running thread's accesses may make needless. No block's lock may be held. */
  pruneLater(history: Deferred, block: number): void {
    if (this.crowded.length >= MAX_CROWDED) this.pruneCrowded();
    const last = this.crowded.at(-1);
    if (last?.history !== history || last.block !== block) this.crowded.push({ history, block });
  }

  seemsUnsettled(): boolean {
    return this.state[this.row + REVOKED] !== 0 || this.pending.length > 0 || this.late !== undefined;
  }

  settle(): LateRace[] | undefined {
    if (this.open.length > 0 && exchange(this.state, this.row + REVOKED, 0) !== 0) this.validateRevoked();
    while (this.pending.length > 0) {
      const { history, block, lane } = this.pending.pop()!;
      history.words[lane + PENDING] = 0;
      history.validate(block, lane);
    }
    if (this.acquires > MAX_ACQUIRES_WHILE_OPEN && this.epoch.token === this.token) {
      this.pruneCrowded();
      this.advance(false);
    }
    const { late } = this;
    this.late = undefined;
    return late;
  }

  private recallCovers(): void {
    for (const borrower of this.borrowers) borrower.giveBack();
    this.borrowers = [];
  }

  private warn(host: number): void {
    exchange(this.state, this.rows + host * ROW_WORDS + REVOKED, 1);
  }

  private validateRevoked(): void {
    this.open.dropIf(0, this.open.length, (history, block, permit, lane) => {
      if (history.words[permit] === this.token) return false;
      history.validate(block, lane);
      return true;
    });
  }

  private pruneCrowded(): void {
    while (this.crowded.length > 0) {
      const { history, block } = this.crowded.pop()!;
      history.prune(block, this.epoch.time);
    }
  }

  private advance(inStep: boolean): void {
    if (this.token >= this.tokenLimit) {
      this.epoch.token = NO_TOKEN;
      this.state[this.row + GENERATION]++;
      this.epoch = this.newEpoch();
      this.token = 0;
      inStep = false;
    }
    this.open.truncate(0);
    this.acquires = 0;
    this.epoch.token = this.state[this.row + TOKEN] = ++this.token;
    this.epoch.time = this.thread.time;
    if (!inStep) this.firstToken = this.token;
  }

  private newEpoch(): Epoch {
    return new Epoch((this.state[this.row + GENERATION] << 16) | this.host);
  }
}
