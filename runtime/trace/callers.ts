// A hand-made lock or barrier is usually one function that is called from several lines, and advice must tell them apart.
// A look at the stack costs microseconds, so it is taken for every arrival at what may be a barrier, and else for a sample.
import type { Site } from "../abi.js";
import { type AtomicOperation, Effect } from "../lard.js";

const FIRST_LOOKS = 256;
/** A prime, so that it does not keep step with a loop. */
const CALLS_PER_LOOK = 251;
const MOST_CELLS = 1024;

interface Habit {
  calls: number;
  /** It has stepped a counter. To change 0 to 1 by other means than adding is more likely to take a lock. */
  counts: boolean;
  /** It counts, and its thread has then been seen to wait. */
  isArrival: boolean;
  readonly cells: Set<number>;
}

export class Callers {
  private readonly habits = new Map<Site, Habit>();
  /** The steps since this host last touched data. */
  private readonly steps = new Set<Habit>();
  private lastLoad: Site = 0;

  /** `withCallers` gives a site for the same place and the calls that led to it. */
  constructor(private readonly withCallers: (site: Site) => Site) {}

  /** The site with its callers, or 0 if this call is not looked at. */
  of<Value>(operation: AtomicOperation<Value>, offset: number, site: Site): Site {
    const isLoad = operation.effect === Effect.Load;
    if (isLoad && site === this.lastLoad) this.waits();
    this.lastLoad = isLoad ? site : 0;
    if (isLoad || operation.effect === Effect.Store || site === 0) return 0;
    const found = operation.peek();
    const step = Number(operation.preview(found)) - Number(found);
    if (step === 0) return 0;

    let habit = this.habits.get(site);
    if (habit === undefined) this.habits.set(site, (habit = { calls: 0, counts: false, isArrival: false, cells: new Set() }));
    habit.counts ||= operation.name === "add" || operation.name === "sub" || (operation.effect === Effect.CompareExchange && step === 1 && Number(found) !== 0);
    if (habit.counts) this.steps.add(habit);
    const isNewCell = habit.cells.size < MOST_CELLS && !habit.cells.has(offset);
    if (isNewCell) habit.cells.add(offset);
    return ++habit.calls <= FIRST_LOOKS || habit.calls % CALLS_PER_LOOK === 0 || habit.isArrival || isNewCell ? this.withCallers(site) : 0;
  }

  /** The host spins, sleeps, or wakes those who do. */
  waits(): void {
    for (const habit of this.steps) habit.isArrival = true;
  }

  touchesData(): void {
    if (this.steps.size > 0) this.steps.clear();
    this.lastLoad = 0;
  }
}
