import type { Address } from "../../execution/listener.js";

/** The conflict counters and mode bits of §6.3. A history goes by the address of its first byte. */
export class SerialMode {
  private readonly conflicts = new Map<Address, number>();
  private readonly serial = new Set<Address>();

  constructor(private readonly threshold: number) {}

  has(history: Address): boolean {
    return this.serial.has(history);
  }

  /** A conflicting transition has left the history Excl, or else Shared, which is never Serial. */
  countConflict(history: Address, isExclusive: boolean): void {
    const count = (this.conflicts.get(history) ?? 0) + 1;
    this.conflicts.set(history, count);
    if (isExclusive && count >= this.threshold) this.serial.add(history);
  }

  /** The counter stays, so the next conflict brings the history back. */
  leave(history: Address): void {
    this.serial.delete(history);
  }

  clear(start: Address, end: Address): void {
    for (let byte = start; byte < end; byte++) if (this.conflicts.delete(byte)) this.leave(byte);
  }
}
