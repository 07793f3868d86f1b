// How an intercepted built-in learns which line called it.
import type { Site } from "../abi.js";
import { run } from "../run.js";

let named: Site = 0;

/** Rewritten code calls this just before a built-in. */
export function nameSite(site: Site): void {
  named = site;
}

/** The site named for the built-in now running, or 0. Taking it keeps it from being mistaken for a later call's. */
export function takeSite(): Site {
  const site = named;
  named = 0;
  return site;
}

/** The nearest frame of the program's own code. Costs microseconds. */
export const callerSite = (): Site => run.sites.fromStack(1);

const AGREEING_CALLS = 1024;
const GUESSES_PER_LOOK = 63;
const HABITS = 16;

/**
 * Where code that is not rewritten calls one atomic operation from. Once a cell has had very many calls in a row from one
 * place, the stack is asked only now and then, so a call from a new place may be taken for one from the old.
 */
export class CallerHabits {
  private readonly habits = Array.from({ length: HABITS }, () => ({ cell: -1, site: 0, agreeing: 0, guesses: 0 }));

  siteFor(cell: number): Site {
    const habit = this.habits[(cell >> 4) & (HABITS - 1)];
    if (habit.cell === cell && habit.guesses-- > 0) return habit.site;
    const site = callerSite();
    habit.agreeing = habit.cell === cell && habit.site === site ? habit.agreeing + 1 : 0;
    habit.guesses = habit.agreeing >= AGREEING_CALLS ? GUESSES_PER_LOOK : 0;
    habit.cell = cell;
    return (habit.site = site);
  }
}
