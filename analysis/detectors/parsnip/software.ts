import { isWrite } from "../../../runtime/backends/access.js";
import type { Address } from "../../execution/listener.js";
import { Histories } from "../exact/histories.js";
import type { Stamp } from "../exact/stamps.js";
import type { ParsnipLine, Shadow } from "./line.js";
import { INVALID, indexOf } from "./refs.js";

/** The histories in memory. With the references that have an index, they are complete. */
export class Software extends Histories {
  store(start: Address, limit: Address, stamp: Stamp): void {
    if (isWrite(stamp.kind)) return this.setWrite(start, limit, stamp);
    for (let end: Address; start < limit; start = end) this.addRead(start, (end = this.runEnd(start, limit)), stamp);
  }

  /** Stores the epochs that only the tables have. Returns whether there were any. */
  saveLine(line: ParsnipLine, start = line.start, limit = line.end): boolean {
    let hadAny = false;
    for (let end: Address; start < limit; start = end) {
      end = line.runEnd(start, limit);
      if (indexOf(line.refAt(start)) === INVALID) continue;
      this.store(start, end, line.stampAt(start)!);
      hadAny = true;
    }
    return hadAny;
  }

  save({ primary, secondary }: Shadow, start: Address, end: Address): void {
    this.saveLine(primary, start, end);
    if (secondary !== undefined) this.saveLine(secondary, start, end);
  }
}
