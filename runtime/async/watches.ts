// What a task knows of a place across its suspensions, and the rule for when a write loses an update.
import type { Site } from "../abi.js";
import { ALL_STATEMENTS, IN_HANDLER, Use, bitOf } from "./abi.js";
import { precedes, present } from "./causes.js";
import { kindOf } from "./collections.js";
import { ABSENT, CONTENTS, type Place, type Write, areAlike, clock, isObject, properties } from "./places.js";
import type { Read } from "./terms.js";

export const isUnordered = ({ node }: Write): boolean => !precedes(node, present.segment.node);

const isEmpty = (value: unknown): boolean => !value || value === ABSENT || kindOf(value)?.sizeOf(value as object) === 0;

export class Watch {
  site: Site = 0;
  /** When the task last read or wrote the place. */
  time = 0;
  /** The statement of the task in which it last read the place, unless the read is in the task's own text. */
  caller: Site = 0;
  /** The task's `step` at that read. In a later turn of a loop, the same statement does not need it. */
  step = 0;
  /** All the statements that have read it. */
  private readers = 0;
  /** What any of the reads did with the value. */
  private uses = Use.Plain;
  /** Some read saw the value, and did not only count it up or down. */
  private isSeen = false;
  /** Some read, by the task or a synchronous helper, did more with the value than test it. */
  isTaken = false;
  private value: unknown = undefined;
  /** If the value is a collection, the place of its size. Replacing it would also lose what was added to it. */
  contents: Place | undefined = undefined;

  constructor(readonly place: Place) {
    place.hold();
  }

  noteRead(site: Site, use: Use, statement: Site, step: number): void {
    this.site = site;
    this.caller = use & Use.Own ? 0 : statement;
    this.uses |= use;
    if (use & Use.OnlyKept) return;
    this.step = step;
    if (!(use & Use.HandedOn)) this.readers |= use & Use.Guards && !(use & Use.Own) ? ALL_STATEMENTS : bitOf(statement);
    this.isSeen ||= !(use & Use.Relative);
    this.isTaken ||= !(use & (Use.Relative | Use.Test));
  }

  /** Another task takes it over, as a read that a helper made in `statement`. */
  passTo(statement: Site, step: number, isNeeded: boolean): void {
    this.step = step;
    this.caller = statement;
    this.readers = this.uses & Use.Guards ? ALL_STATEMENTS : isNeeded ? bitOf(statement) : 0;
    this.uses &= ~Use.Own;
    this.isTaken = false;
  }

  /** Takes the place of an older watch of the same task. */
  absorb(older: Watch): void {
    this.readers |= older.readers;
    this.uses |= older.uses;
    this.isSeen ||= older.isSeen;
    this.isTaken ||= older.isTaken;
    older.release();
  }

  /** For a callee that goes on in the task's stead, and has statements of its own. */
  passOn(needs: number): void {
    this.readers = this.isNeededBy(needs) ? ALL_STATEMENTS : 0;
  }

  isNeededBy(needs: number): boolean {
    return (this.readers & needs) !== 0;
  }

  /** Whether a store is made from the read. What was only sent off in a copy has no part in the answer, unless it comes back as it was. */
  feeds({ value }: Read, needs: number, awaited: number): boolean {
    const wasOnlySent = this.has(Use.Copied) && !this.isSeen && this.isNeededBy(awaited);
    return this.isNeededBy(needs) && (!wasOnlySent || this.saw(value));
  }

  /** Whether a write can do harm even if it needs nothing of the read. */
  get outlivesItsValue(): boolean {
    return this.has(Use.Disposed | Use.Guards | Use.RoundTrip) || (this.isSeen && (this.contents !== undefined || this.place.key === "length" || this.place.key === "size"));
  }

  has(use: Use): boolean {
    return (this.uses & use) !== 0;
  }

  /**
   * Whether a store that needs nothing of the read still loses something: it empties what the task has dealt with, or
   * drops a handle. Otherwise the last writer wins, as it would have with no read.
   */
  isDiscardedBy({ table, value, use }: Read, lost: Write, awaited: number): boolean {
    if (this.uses & Use.Disposed) return true;
    if (this.has(Use.Own)) return lost.adds || isEmpty(value) || isObject(this.value) || isObject(lost.value);
    if (lost.adds) return this.isSeen && (isEmpty(value) || (use & Use.Collects) !== 0);
    return isEmpty(value) && ((this.isTaken && this.isNeededBy(awaited)) || this.has(Use.HandedOn)) && table === properties && !(use & Use.Computed);
  }

  /** Whether a store of a literal marks as taken what the task chose for being free. */
  isClaimedBy({ value, use }: Read, needs: number): boolean {
    const isMark = typeof value === "boolean" || typeof value === "string";
    return isMark && this.has(Use.Selects) && this.isNeededBy(needs) && !(use & Use.Prompted) && !(needs & IN_HANDLER);
  }

  /** Whether it has found `value` there since `time`. */
  hasFound(value: unknown, time: number): boolean {
    return this.value === value && this.time >= time;
  }

  /** The task has read or written this value. */
  learn(value: unknown): void {
    this.time = clock.time;
    if (value === this.value) return;
    this.value = value;
    this.contents?.release();
    const kind = kindOf(value);
    const key = kind?.sizeKey ?? (this.uses & Use.Collects && isObject(value) ? CONTENTS : undefined);
    this.contents = key === undefined ? undefined : properties.open(value as object, key).hold();
  }

  saw(value: unknown): boolean {
    return value === this.value;
  }

  /** The write of another task that storing `value` would undo. A size loses something only if it has grown. */
  lostWrite(value: unknown, isSize: boolean): Write | undefined {
    const { latest } = this.place;
    if (latest !== undefined && latest.time > this.time) {
      const isLost = isSize ? latest.adds : !areAlike(this.value, latest.value);
      return isLost && isUnordered(latest) ? latest : undefined;
    }
    const added = this.contents?.latest;
    return added?.adds && added.time > this.time && value !== this.value && isUnordered(added) ? added : undefined;
  }

  release(): void {
    this.place.release();
    this.contents?.release();
  }
}
