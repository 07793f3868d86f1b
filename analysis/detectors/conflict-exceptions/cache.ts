// The access bits in one core's cache (Figure 2).
import type { Thread } from "../../execution/listener.js";
import type { L1Config } from "../../machine/caches.js";
import { NOBODY } from "../../machine/placement.js";
import { StateTable, Way } from "../../machine/state-table.js";
import type { Bits, LocalBits } from "./local-bits.js";

export class AccessBits extends Way {
  local: LocalBits | undefined = undefined;
  remoteRead: Bits = 0;
  remoteWrite: Bits = 0;
  isListed = false;

  /** Table 2. */
  conflictsWith(bits: Bits, writes: boolean): boolean {
    return (bits & ((this.remoteWrite & ~(this.local?.write ?? 0)) | (writes ? this.remoteRead : 0))) !== 0;
  }
}

export class Cache extends StateTable<AccessBits> {
  /** Whose bits are local here. */
  thread: Thread = NOBODY;
  /** Every way that may have a bit set, so that a context switch need not scan the rest. */
  private readonly listed: AccessBits[] = [];

  constructor(config: L1Config, save: (local: LocalBits) => void) {
    super(config, () => new AccessBits(), (way) => {
      if (way.local !== undefined) save(way.local);
      way.local = undefined;
      way.remoteRead = way.remoteWrite = 0;
    });
  }

  /** For a way that is given a bit. */
  list(way: AccessBits): void {
    if (!way.isListed) this.listed.push(way);
    way.isListed = true;
  }

  /** Evicts each line that has a bit set. `drop` hears of those that are valid. */
  switchTo(thread: Thread, drop: (way: AccessBits) => void): void {
    for (let way = this.listed.pop(); way !== undefined; way = this.listed.pop()) {
      way.isListed = false;
      if (way.local === undefined && (way.remoteRead | way.remoteWrite) === 0) continue;
      if (way.isValid) drop(way);
      this.evict(way);
    }
    this.thread = thread;
  }
}
