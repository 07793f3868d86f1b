// The local bits of evicted lines, in memory (§4.3.2). That a line has an entry is the directory's in-memory bit.
import type { Line } from "../../../runtime/backends/machine/cache.js";
import type { Thread } from "../../execution/listener.js";
import type { LocalBits } from "./local-bits.js";

const NONE: readonly LocalBits[] = [];

export class GlobalTable {
  mostEntries = 0;
  private entries = 0;
  private readonly lines = new Map<Line, LocalBits[]>();

  /** Of all threads. */
  at(line: Line): readonly LocalBits[] {
    return this.lines.get(line) ?? NONE;
  }

  save(local: LocalBits): void {
    const saved = this.lines.get(local.line);
    if (saved === undefined) this.lines.set(local.line, [local]);
    else saved.push(local);
    this.mostEntries = Math.max(this.mostEntries, ++this.entries);
  }

  take(thread: Thread, line: Line): LocalBits | undefined {
    const saved = this.lines.get(line);
    const index = saved?.findIndex((local) => local.thread === thread) ?? -1;
    if (saved === undefined || index < 0) return undefined;
    const local = saved[index];
    saved[index] = saved[saved.length - 1];
    saved.pop();
    if (saved.length === 0) this.lines.delete(line);
    this.entries--;
    return local;
  }
}
