// The memory that one thread touched in a critical section, or between two synchronizations.
import { LINE_BYTES } from "../execution/address-space.js";
import type { Access, Address, Sync } from "../execution/listener.js";
import type { Origin } from "../execution/origin.js";

/** An element or a field. */
export class Spot {
  reads = 0;
  writes = 0;

  /** `origin` is its first write, or else its first read. `lock` was held at every access. */
  constructor(readonly address: Address, readonly size: number, public origin: Origin, public lock: Sync | undefined) {}

  /** `x++` is one visit. */
  get visits(): number {
    return Math.max(this.reads, this.writes);
  }

  overlaps(other: Spot): boolean {
    return this.address < other.address + other.size && other.address < this.address + this.size;
  }
}

export class Footprint {
  /** By address ÷ `LINE_BYTES`. */
  readonly lines = new Map<number, Spot[]>();
  spots = 0;
  hasWrites = false;

  add({ address, size, writes, origin }: Access, lock?: Sync): void {
    const line = Math.floor(address / LINE_BYTES);
    let spots = this.lines.get(line);
    if (spots === undefined) this.lines.set(line, (spots = []));
    let spot = spots.find((each) => each.address === address && each.size === size);
    if (spot === undefined) {
      spots.push((spot = new Spot(address, size, origin, lock)));
      this.spots++;
    }
    if (spot.lock !== lock) spot.lock = undefined;
    if (!writes) spot.reads++;
    else if (spot.writes++ === 0) spot.origin = origin;
    this.hasWrites ||= writes;
  }
}
