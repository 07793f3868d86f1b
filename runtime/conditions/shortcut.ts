import type { Site } from "../abi.js";
import type { Shortcut } from "../backends/backend.js";
import type { Region } from "../region.js";
import type { Confirmer } from "./confirmer.js";
import { type Ledger, ledgerOf } from "./ledger.js";

/** Sends each access to a watched place the long way, and keeps the ledger for the others. */
export class WatchfulShortcut implements Shortcut {
  private readonly ledger: Ledger;

  constructor(
    private readonly inner: Shortcut,
    private readonly confirmer: Confirmer,
    private readonly region: Region,
    private readonly byteOffset: number,
    private readonly size: number,
    private readonly writes: boolean,
  ) {
    this.ledger = ledgerOf(region);
  }

  tryAccess(index: number, site: Site): boolean {
    return this.isFree(index) && this.inner.tryAccess(index, site) && this.note(index);
  }

  tryAgain(index: number, site: Site): boolean {
    return this.isFree(index) && this.inner.tryAgain(index, site) && this.note(index);
  }

  /** `index` may be any key, which must not be converted. */
  private isFree(index: number): boolean {
    if (this.ledger.watched === 0) return true;
    if (typeof index !== "number") return false;
    const start = this.byteOffset + index * this.size;
    return !this.confirmer.isWatched(this.region, start, start + this.size);
  }

  private note(index: number): true {
    const start = this.byteOffset + index * this.size;
    if (this.writes) this.ledger.touch(start, start + this.size);
    else this.confirmer.noteRead(this.region, start);
    return true;
  }
}
