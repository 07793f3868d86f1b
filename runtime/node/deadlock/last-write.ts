// Who last wrote a cell. The detector's own histories know, so a run that does not deadlock pays nothing for this.
import { type PastAccess, READ, isAtomic } from "../../backends/access.js";
import { Recording } from "../../backends/backend.js";
import { Lard } from "../../lard.js";
import type { Region } from "../../region.js";
import { run } from "../../run.js";
import { ThreadKind } from "../../sync/threads.js";

/** Nothing if the cell has had no checked write since its memory was shared. */
export function lastWrite({ history, cells }: Region, offset: number, shift: number): PastAccess | undefined {
  const { lard } = run;
  // Every write races with a thread that is ordered after nothing. A trace must not hear of that thread.
  const { switchThread } = Lard.prototype;
  const own = switchThread.call(lard, run.threads.add(ThreadKind.Logical, 0));
  try {
    const writes = history.access(offset, offset + (1 << shift), READ, 0, Recording.Never) ?? [];
    const cell = cells.at(offset, shift);
    return writes.find((write) => !isAtomic(write.kind) && !cells.covers(cell, write, lard.thread))
      ?? writes.find((write) => cells.wasLastReleasedBy(cell, write))
      ?? writes.at(0);
  } finally {
    switchThread.call(lard, own);
  }
}
