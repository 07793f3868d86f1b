// A few past accesses to a variable, so that an alarm can name a second place. They decide no alarm.
import { isWrite } from "../../../runtime/backends/access.js";
import type { Access } from "../../execution/listener.js";
import { kindOf, recordedThreadOf } from "../../execution/origin.js";
import type { BloomVector, BloomVectors } from "../../signatures/bloom-vectors.js";
import { Sighting } from "../sighting.js";

export class Witness extends Sighting {
  thread = 0;
  locks: BloomVector = 0;
  /** Counts the accesses to its variable. */
  serial = 0;

  get writes(): boolean {
    return isWrite(kindOf(this.origin));
  }

  note(access: Access, locks: BloomVector, serial = 0): this {
    this.take(access);
    this.thread = recordedThreadOf(access.origin);
    this.locks = locks;
    this.serial = serial;
    return this;
  }
}

export class Witnesses {
  private last = new Witness();
  /** The latest by another thread than that of `last`. */
  private other = new Witness();
  private readonly write = new Witness();
  /** The latest that took a lock from the candidate set. */
  private readonly narrowing = new Witness();

  clear(): void {
    this.last.size = this.other.size = this.write.size = this.narrowing.size = 0;
  }

  add(access: Access, thread: number, locks: BloomVector, narrowed: boolean): void {
    const { last } = this;
    if (last.size > 0 && last.thread !== thread) {
      this.last = this.other;
      this.other = last;
    }
    const serial = last.serial + 1;
    this.last.note(access, locks, serial);
    if (access.writes) this.write.note(access, locks, serial);
    if (narrowed) this.narrowing.note(access, locks, serial);
  }

  /** An access of another thread that conflicts with `later` and has no lock in common with it: to its bytes if possible. */
  against(later: Witness, vectors: BloomVectors): Witness | undefined {
    const opposed = [this.write, this.narrowing, this.last, this.other].filter(({ size, thread, writes, locks }) =>
      size > 0 && thread !== later.thread && (writes || later.writes) && vectors.isEmpty(vectors.intersect(locks, later.locks)));
    return opposed.find((each) => each.overlap(later) > 0) ?? opposed.at(0);
  }

  /** For when no single access is to blame: one that makes the variable shared, and the last to narrow its set, in order. */
  circumstances(thread: number): Witness[] {
    const { narrowing } = this;
    const sharer = this.last.thread === thread ? this.other : this.last;
    return narrowing.size === 0 || narrowing.serial === sharer.serial ? [sharer] : [sharer, narrowing].sort((a, b) => a.serial - b.serial);
  }
}
