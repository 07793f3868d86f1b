// A browser tells nobody which promise or timer runs a callback. So all that runs in one burst of microtasks is taken to
// cause whatever runs later in that burst.
import { type Activity, type CauseTracker, Segment, present } from "../async/causes.js";

/** A burst is over when this many rounds of microtasks have passed with no sign of the program. */
const QUIET_ROUNDS = 32;

const { queueMicrotask: enqueue } = globalThis;

export function trackCauses(activity: Activity): CauseTracker {
  let roundsLeft = 0;
  const countDown = (): void => {
    activity.reset();
    if (--roundsLeft > 0) enqueue(countDown);
    else present.segment = new Segment(0, 0);
  };
  return {
    isCoarse: true,
    touch() {
      if (roundsLeft === 0) enqueue(countDown);
      roundsLeft = QUIET_ROUNDS;
    },
  };
}
