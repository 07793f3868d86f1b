// A branch that a task has taken, and the rule for when it has gone stale.
import type { Site } from "../abi.js";
import { Reach } from "./abi.js";
import { precedes, present } from "./causes.js";
import { ABSENT, type Place, UNKNOWN, type Write } from "./places.js";
import type { Read, Term } from "./terms.js";

export const enum Action {
  Read,
  /** Reads and writes in one step. */
  Update,
  Write,
}

export class Check {
  readonly reads: Read[] = [];
  private readonly outcome: unknown;
  private held: Place[] | undefined = undefined;
  /** Its statement has completed. */
  private isPast = false;

  constructor(private readonly term: Term, value: unknown, readonly site: Site, readonly reach: Reach) {
    this.outcome = this.outcomeOf(value);
    term.collect(this.reads);
  }

  /** Whether the code after the statement relies on it. */
  get reachesPast(): boolean {
    return (this.reach & (this.outcome ? Reach.AfterIfTrue : Reach.AfterIfFalse)) !== 0;
  }

  leave(): void {
    this.isPast = true;
  }

  readOf({ table, object, key }: Read): Read | undefined {
    const { reads } = this;
    for (let i = reads.length - 1; i >= 0; i--) if (reads[i].isOf(table, object, key)) return reads[i];
    return undefined;
  }

  /** Has the writes to its places recorded from now on. */
  hold(): void {
    this.held ??= this.reads.map(({ table, object, key }) => table.open(object, key).hold());
  }

  release(): void {
    this.held?.forEach((place) => place.release());
    this.held = undefined;
  }

  /** Whether the task, in doing this to the place of `read`, acts on the condition. */
  isReliedOnBy(read: Read, action: Action): boolean {
    // Looking at a place that has since been filled, or has not changed, does no harm.
    if (action === Action.Read) return Boolean(read.value) && read.value !== ABSENT && (read.place?.latest?.time ?? 0) > read.time;
    // After `if (!x) x = …`, a store to x is no part of the branch.
    return action === Action.Update || !this.isPast || (this.reach & Reach.Exits) !== 0;
  }

  /** Whether some other value of this one place would have given another outcome. */
  hingesOn(read: Read): boolean {
    return (typeof read.value === "number" ? [Infinity, -Infinity] : [NaN]).some((value) => {
      const outcome = this.outcomeWith(read, value);
      return outcome !== UNKNOWN && !Object.is(outcome, this.outcome);
    });
  }

  /** Whether it asks how large the place is, and not only whether it is there. */
  measures(access: Read): boolean {
    return this.outcomeWith(access, Number.MIN_VALUE) !== this.outcomeWith(access, Infinity);
  }

  holdsWith(store: Read): boolean {
    return this.outcomeWith(store, store.value) === this.outcome;
  }

  /** The write that turned the condition around, unless it has turned back, or the task was waiting for it to turn. */
  turningWrite(): [Read, Write] | undefined {
    const changes = this.variables().flatMap((read) => (read.place?.writes ?? []).filter(({ time }) => time > read.time).map((write): [Read, Write] => [read, write]));
    const values = new Map<Read, unknown>();
    const state = (read: Read): unknown => (values.has(read) ? values.get(read) : read.value);
    let turning: [Read, Write] | undefined;
    if (changes.length === 0 || !Object.is(this.outcomeOf(this.term.valueIn(state)), this.outcome)) return undefined;
    for (const change of changes.sort(([, a], [, b]) => a.time - b.time)) {
      const [changed, write] = change;
      for (const read of this.reads) if (read.segment === changed.segment && read.isOf(changed.table, changed.object, changed.key)) values.set(read, write.value);
      const outcome = this.outcomeOf(this.term.valueIn(state));
      turning = outcome === UNKNOWN || Object.is(outcome, this.outcome) ? undefined : (turning ?? change);
      if (turning !== undefined && precedes(write.node, present.segment.node)) return undefined;
    }
    return turning;
  }

  /** In `before !== this.x`, only the later read stands for the place. */
  private variables(): Read[] {
    return this.reads.filter((read) => !this.reads.some((other) => other.time > read.time && other.isOf(read.table, read.object, read.key)));
  }

  private outcomeWith({ table, object, key }: Read, value: unknown): unknown {
    return this.outcomeOf(this.term.valueIn((read) => (read.isOf(table, object, key) ? value : read.value)));
  }

  private outcomeOf(value: unknown): unknown {
    return value === UNKNOWN || this.reach & Reach.ByValue ? value : Boolean(value);
  }
}
