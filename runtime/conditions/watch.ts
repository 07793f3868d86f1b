// One test, for as long as code depends on it.
import type { Site } from "../abi.js";
import type { PastAccess } from "../backends/access.js";
import type { Region } from "../region.js";
import type { SequenceFinding } from "../report/finding.js";
import { run } from "../run.js";
import type { ThreadId } from "../sync/threads.js";
import type { Dependence } from "./abi.js";
import { type Expression, evaluate, fixesValue, measuresBetween, readingsOf } from "./expression.js";
import { UNKNOWN } from "./operators.js";
import type { Reading } from "./reading.js";

/** A place that holds something other than what the test read. */
export interface Change {
  reading: Reading;
  value: unknown;
}

/** A condition has the other truth. Of its `changes`, `cause` is one that another thread made, by `write`. */
export interface Turn {
  changes: Change[];
  cause: Change;
  write: PastAccess;
}

/**
 * The readings that stand for their places. One that the thread has itself overwritten is just a value. So is an earlier
 * reading of a place that is read again, as in `Atomics.load(a, 0) === seen`.
 */
export function liveReadings(expression: Expression): Reading[] {
  const all = readingsOf(expression);
  if (all.length === 1) return all[0].isStale ? [] : all;
  const direct = readingsOf(expression, true);
  const isRepeated = (reading: Reading): boolean => all.some((other) => other.moment > reading.moment && other.overlaps(reading.region, reading.start, reading.end));
  return all.filter((reading) => !reading.isStale && (direct.includes(reading) || !isRepeated(reading)));
}

export class Watch implements Dependence {
  readonly thread: ThreadId = run.lard.thread.id;
  isPaused = false;
  /** A read has relied on the turned condition. It is told at the end, unless the code tests again first. */
  pending: SequenceFinding | undefined = undefined;

  constructor(
    private readonly expression: Expression,
    readonly readings: Reading[],
    readonly truth: boolean,
    /** The other outcome would have left a loop. */
    private readonly staysInLoop: boolean,
    readonly site: Site,
    private readonly onEnd: (watch: Watch) => void,
  ) {}

  pause(): void {
    this.isPaused = true;
  }

  resume(): void {
    this.isPaused = false;
  }

  end(): void {
    this.onEnd(this);
  }

  readingOf(region: Region, start: number, end: number): Reading | undefined {
    for (const reading of this.readings) if (reading.overlaps(region, start, end)) return reading;
    return undefined;
  }

  /** Asks the history at once, because the other thread goes on. */
  turnBy(changes: Change[] | undefined): Turn | undefined {
    for (const cause of changes ?? []) {
      const write = cause.reading.laterWrite();
      if (write !== undefined) return { changes: changes!, cause, write };
    }
    return undefined;
  }

  /** What has changed, if the condition now has the other truth. `seen` overrides what one place holds. */
  changesIfTurned(seen?: Change): Change[] | undefined {
    let changes: Change[] | undefined;
    for (const reading of this.readings) {
      const value = seen !== undefined && reading.overlaps(seen.reading.region, seen.reading.start, seen.reading.end) ? seen.value : reading.peek();
      if (!Object.is(value, reading.value)) (changes ??= []).push({ reading, value });
    }
    if (changes === undefined) return undefined;
    const now = evaluate(this.expression, (reading) => (changes.find((change) => change.reading === reading) ?? reading).value);
    return now !== UNKNOWN && Boolean(now) !== this.truth ? changes : undefined;
  }

  /** Whether the test told the branch just what a place held. Its only reason to read the place is then to see it change. */
  knowsValueOf(reading: Reading): boolean {
    return fixesValue(this.expression, this.truth, reading);
  }

  /** Whether this looks like `if (stop) break`, whose loop may go on to set the flag that is already set. */
  get pollsFlag(): boolean {
    return this.staysInLoop && readingsOf(this.expression, true).length === this.readings.length;
  }

  /**
   * Whether `own` and the changed places are the cursors of a ring. Each side has one to itself, and moves it by what a
   * snapshot of the other allowed, which the other's progress cannot make wrong.
   */
  isOwnCursor(own: Reading, changes: Change[], isStore: boolean): boolean {
    const storesSnapshot = isStore && !readingsOf(this.expression, true).includes(own);
    return changes.every(({ reading, value }) => {
      const hasAdvanced = typeof value !== "symbol" && typeof value === typeof reading.value && typeof value !== "object" && (value as number) > (reading.value as number);
      return !reading.overlaps(own.region, own.start, own.end) && measuresBetween(this.expression, own, reading) && (hasAdvanced || storesSnapshot);
    });
  }
}
