// One call of an async function: what it has read and which branches it is in. A task that awaits another shares with it.
// The callee acts on what the caller has read, and the caller inherits what the callee read to make its result.
import type { Site } from "../abi.js";
import { AFTER_JOIN, ALL_STATEMENTS, Reach, type TaskHooks, Use, bitOf } from "./abi.js";
import { type CauseNode, type CauseTracker, type Segment, join, present, splitSegment } from "./causes.js";
import type { Check } from "./checks.js";
import { type Place, clock, dropOlderHalf } from "./places.js";
import { ReadLog } from "./read-log.js";
import type { Search } from "./searches.js";
import { Read, type Term } from "./terms.js";
import { Watch } from "./watches.js";

const MOST_WATCHES = 4096;
const MOST_CHECKS = 32;
const PAUSES_KEPT = 16;
const UPDATES_KEPT = 4;
const VALUES_KEPT_ASIDE = 16;
const DEEPEST_CHAIN = 32;
/** Of the tasks that one `await` waits for. */
const MOST_BEQUESTS = 64;

export const scheduler: { running: Task | undefined; tracker: CauseTracker } = { running: undefined, tracker: { isCoarse: true } };

export class Task implements TaskHooks {
  watches: Map<Place, Watch> | undefined = undefined;
  checks: Check[] | undefined = undefined;
  /** How many calls are under way whose results decide a branch. */
  testing = 0;
  /** What its last `await` gave. */
  received: unknown = undefined;
  /** Its last search of an array. */
  search: Search | undefined = undefined;
  /** It, or a task that it acts for, has suspended. */
  hasPast: boolean;
  /** The statement that it is in, the mask of the earlier ones that this needs, and how many it has begun. */
  statement: Site = 0;
  inputs = 0;
  step = 0;
  /** The statements whose values have gone into what it has awaited. */
  awaited = 0;

  private log: ReadLog | undefined = undefined;
  /** Pairs of a time and a site. */
  private pauses: number[] | undefined = undefined;
  private updates: Read[] | undefined = undefined;
  /** The values that it has put aside, and the segment in which it last fetched one back. */
  private aside: { values: unknown[]; recalledIn?: Segment } | undefined = undefined;
  private past: CauseNode = 0;
  private isRunning = true;
  private outer: Task | undefined;
  /** The task that called this one, for as long as that one is in the call or awaits it. */
  private caller: Task | undefined;
  private callerTurn: number;
  private isAwaited: boolean;
  private depth: number;
  private turn = 0;
  /** It is working out what to await or return. */
  expects = false;
  /** The one task that it has begun to wait for, or null if there are more. */
  private callee: Task | undefined | null = undefined;
  private result: { value: unknown; origin: Term | undefined; needs: number } | undefined = undefined;
  private bequests: Task[] | undefined = undefined;
  private readonly starter: Task | undefined;

  constructor() {
    const { running } = scheduler;
    const caller = running !== undefined && running.depth < DEEPEST_CHAIN ? running : undefined;
    this.outer = running;
    this.caller = caller;
    this.callerTurn = caller?.turn ?? 0;
    this.isAwaited = caller?.expects ?? false;
    this.depth = caller === undefined ? 0 : caller.depth + 1;
    this.hasPast = caller?.hasPast ?? false;
    this.starter = scheduler.tracker.isCoarse ? caller : undefined;
    if (this.isAwaited) caller!.callee = caller!.callee === undefined ? this : null;
    scheduler.running = this;
    splitSegment();
  }

  /** The task that this one acts for. */
  get principal(): Task | undefined {
    const { caller } = this;
    return caller !== undefined && caller.turn === this.callerTurn ? caller : undefined;
  }

  /** What it has read since it last suspended, and had no watch on. */
  get freshReads(): readonly Read[] {
    return this.log?.reads ?? [];
  }

  get needs(): number {
    return this.inputs | bitOf(this.statement);
  }

  at(statement: Site, inputs: number): void {
    this.statement = statement;
    this.inputs = inputs;
    this.step++;
  }

  note(read: Read): void {
    read.statement = this.statement;
    (this.log ??= new ReadLog()).add(read);
  }

  /** Brings the value of a read that is still in the log up to date. */
  noteWrite({ table, object, key, value, site }: Read): void {
    this.log?.add(new Read(table, object, key, value, site, Use.Spent | Use.Relative));
  }

  hasCheckOf(access: Read): boolean {
    const { checks } = this;
    if (checks !== undefined) for (let i = 0; i < checks.length; i++) if (checks[i].readOf(access) !== undefined) return true;
    return false;
  }

  addCheck(check: Check): void {
    if (this.checks !== undefined && !(check.reach & (Reach.Throws | Reach.Validates))) this.leaveLoop(check.site, check.site);
    if ((this.checks ??= []).push(check) > MOST_CHECKS) this.checks.shift()!.release();
  }

  dropChecks(isOver: (check: Check) => boolean): void {
    const { checks } = this;
    if (checks === undefined) return;
    let kept = 0;
    for (const check of checks) {
      if (isOver(check)) check.release();
      else checks[kept++] = check;
    }
    checks.length = kept;
  }

  /** The time at which it last suspended. */
  get pausedAt(): number {
    return this.pauses?.at(-2) ?? Infinity;
  }

  /** Where it was suspended at `time`. */
  pauseAt(time: number): Site {
    const pauses = this.pauses ?? [];
    for (let i = pauses.length - 2; i >= 0; i -= 2) if (pauses[i] < time) return pauses[i + 1];
    return this.principal?.pauseAt(time) ?? 0;
  }

  /** It has counted something up or down, as a task does that takes its share before it looks at the limit. */
  noteUpdate(update: Read): void {
    if ((this.updates ??= []).push(update) > UPDATES_KEPT) this.updates.shift();
  }

  hasUpdated({ table, object, key }: Read): boolean {
    return this.updates?.some((update) => update.isOf(table, object, key)) ?? false;
  }

  putAside(value: unknown): void {
    const { values } = (this.aside ??= { values: [] });
    if (values.push(value) > VALUES_KEPT_ASIDE) values.shift();
  }

  /** It has read `value` where it may have put one aside. If other code has since put a newer one there, that is not stale. */
  recall(value: unknown): void {
    if (this.aside?.values.includes(value)) this.aside.recalledIn = present.segment;
    else this.principal?.recall(value);
  }

  get hasRecalled(): boolean {
    return this.aside?.recalledIn === present.segment || (this.principal?.hasRecalled ?? false);
  }

  expect(isForTest: boolean): void {
    this.expects = true;
    if (isForTest) this.testing++;
  }

  suspend(site: Site): void {
    if (!this.isRunning) return;
    this.commit();
    this.awaited |= this.needs;
    if ((this.pauses ??= []).push(clock.time, site) > 2 * PAUSES_KEPT) this.pauses.splice(0, 2);
    if (!this.isAwaited) this.detach();
    this.hasPast = true;
    this.past = present.segment.node;
    this.stop();
  }

  resume(value?: unknown): Term | undefined {
    this.testing = 0;
    this.expects = false;
    if (this.isRunning) return undefined;
    scheduler.tracker.touch?.();
    this.outer = scheduler.running;
    scheduler.running = this;
    this.isRunning = true;
    this.turn++;
    this.callee = undefined;
    this.received = value;
    splitSegment();
    // Elsewhere the promise has brought this along.
    if (scheduler.tracker.isCoarse) present.segment.node = join(present.segment.node, this.past);
    const { bequests } = this;
    if (bequests === undefined) return undefined;
    this.bequests = undefined;
    for (const callee of bequests) this.inherit(callee);
    return bequests.find(({ result }) => result !== undefined && result.value === value)?.result!.origin;
  }

  enter(site: Site, value: unknown): Task | undefined {
    if (scheduler.running !== undefined || this.isRunning || this.pauses?.at(-1) !== site) return undefined;
    this.resume(value);
    // The promise may be one that other tasks wait for too.
    this.inputs |= AFTER_JOIN;
    return this;
  }

  give(value: unknown, origin: object | undefined): void {
    this.result = { value, origin: origin as Term | undefined, needs: this.needs };
  }

  end(): void {
    const heir = this.isAwaited ? this.principal : undefined;
    const tail = this.expects && this.callee?.isRunning === false && this.callee.principal === this ? this.callee : undefined;
    if (this.starter !== undefined) this.starter.past = join(this.starter.past, present.segment.node);
    if (tail !== undefined) this.handOverTo(tail);
    else if (heir !== undefined && (heir.bequests?.length ?? 0) < MOST_BEQUESTS) this.bequeathTo(heir);
    else this.forget();
    this.turn++;
    this.detach();
    if (this.bequests !== undefined) for (const callee of this.bequests) callee.forget();
    this.bequests = this.callee = this.received = this.updates = this.aside = this.pauses = undefined;
    if (this.isRunning) this.stop();
  }

  leave(site: Site): void {
    if (this.checks === undefined) return;
    for (const check of this.checks) if (check.site === site) check.leave();
    this.dropChecks((check) => check.site === site && !check.reachesPast);
  }

  leaveLoop(first: Site, last: Site): void {
    this.dropChecks(({ site, reach }) => site >= first && site <= last && !(reach & Reach.Validates));
  }

  private stop(): void {
    this.isRunning = false;
    scheduler.running = this.outer;
    this.outer = undefined;
    splitSegment();
  }

  private detach(): void {
    this.caller = undefined;
    this.depth = 0;
  }

  /** From now on, other tasks' writes to what it has read are recorded. At its end, only the statements in `needs` matter. */
  private commit(needs = ALL_STATEMENTS): void {
    if (this.checks !== undefined) for (const check of this.checks) check.hold();
    if (this.log === undefined || (needs === 0 && this.aside === undefined)) return;
    for (const { table, object, key, value, site, use, statement } of this.log.reads) {
      const isNeeded = ((needs & bitOf(statement)) | (use & Use.Guards)) !== 0;
      const isKept = !(use & Use.Spent) && (isNeeded || (use & Use.RoundTrip) !== 0);
      const place = isKept ? table.open(object, key) : this.watches && table.find(object, key);
      let watch = place && this.watches?.get(place);
      if (watch === undefined && isKept) (this.watches ??= new Map<Place, Watch>()).set(place!, (watch = new Watch(place!)));
      if (isKept) watch!.noteRead(site, isNeeded ? use : Use.RoundTrip | Use.OnlyKept, statement, statement === this.statement ? this.step : 0);
      watch?.learn(value);
    }
    this.log = undefined;
    this.limitWatches();
  }

  private limitWatches(): void {
    if (this.watches !== undefined && this.watches.size > MOST_WATCHES) dropOlderHalf(this.watches, (watch) => watch.release());
  }

  /** In `return f()`, the callee goes on in this task's stead. */
  private handOverTo(tail: Task): void {
    this.commit();
    for (const watch of this.watches?.values() ?? []) {
      const own = (tail.watches ??= new Map<Place, Watch>()).get(watch.place);
      watch.passOn(this.needs);
      if (own === undefined) tail.watches.set(watch.place, watch);
      else own.absorb(watch);
    }
    tail.search ??= this.search;
    tail.aside ??= this.aside;
    tail.takeChecks(this);
    tail.caller = this.isAwaited ? this.principal : undefined;
    tail.callerTurn = this.callerTurn;
    tail.depth = this.depth;
  }

  private bequeathTo(heir: Task): void {
    this.dropChecks(({ reach, reachesPast }) => !(reach & Reach.Throws && reachesPast));
    this.commit(this.result?.needs ?? 0);
    const { watches, result } = this;
    this.watches = undefined;
    if (watches !== undefined) {
      for (const watch of watches.values()) {
        if (watch.isNeededBy(result?.needs ?? 0) || watch.outlivesItsValue) (this.watches ??= new Map<Place, Watch>()).set(watch.place, watch);
        else watch.release();
      }
    }
    if (this.watches !== undefined || this.checks?.length) (heir.bequests ??= []).push(this);
  }

  private inherit(callee: Task): void {
    const { watches } = callee;
    if (watches !== undefined) {
      for (const watch of watches.values()) {
        watch.passTo(this.statement, this.step, watch.isNeededBy(callee.result?.needs ?? 0));
        const own = this.watches?.get(watch.place);
        if (own !== undefined) watch.absorb(own);
        this.watches?.set(watch.place, watch);
      }
      this.watches ??= watches;
    }
    this.search = callee.search ?? this.search;
    this.takeChecks(callee);
  }

  /** Ends a hand-over from `other`. */
  private takeChecks(other: Task): void {
    this.limitWatches();
    if (other.checks !== undefined) for (const check of other.checks) this.addCheck(check);
    other.watches = other.checks = undefined;
  }

  private forget(): void {
    if (this.watches !== undefined) for (const watch of this.watches.values()) watch.release();
    if (this.checks !== undefined) for (const check of this.checks) check.release();
    this.watches = this.log = this.checks = this.search = undefined;
  }
}
