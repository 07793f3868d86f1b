import type { Access, Address } from "../execution/listener.js";
import type { Origin } from "../execution/origin.js";

/** An access, kept for a report. */
export class Sighting {
  origin: Origin = 0.5;
  address: Address = 0;
  /** 0 if there is none. */
  size = 0;

  take({ origin, address, size }: Pick<Access, "origin" | "address" | "size">): void {
    this.origin = origin;
    this.address = address;
    this.size = size;
  }

  /** How many bytes the two have in common. */
  overlap(other: Sighting): number {
    return Math.max(0, Math.min(this.address + this.size, other.address + other.size) - Math.max(this.address, other.address));
  }
}
