// What a task knows of a place across its suspensions, and the rule for when a write loses an update.
import type { Site } from "../abi.js";
import { precedes, present } from "./causes.js";
import { kindOf } from "./collections.js";
import { type Place, type Write, areAlike, clock, properties } from "./places.js";

export const isUnordered = ({ node }: Write): boolean => !precedes(node, present.segment.node);

export class Watch {
  private value: unknown = undefined;
  private time = 0;
  /** If the value is a collection, the place of its size. Replacing it would also lose what was added to it. */
  private contents: Place | undefined = undefined;

  constructor(private readonly place: Place, public site: Site, value: unknown) {
    place.hold();
    this.learn(value);
  }

  /** The task has read or written this value. */
  learn(value: unknown): void {
    this.time = clock.time;
    if (value === this.value) return;
    this.value = value;
    this.contents?.release();
    const kind = kindOf(value);
    this.contents = kind && properties.open(value as object, kind.sizeKey).hold();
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
