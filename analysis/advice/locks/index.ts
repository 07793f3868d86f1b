// Whether to split each lock.
import type { Census } from "../census.js";
import type { Model, Outcome } from "../model.js";
import { type LockConflicts, findLockConflicts } from "./conflicts.js";

/** If this many pairs of sections conflict, they would mostly wait for each other under any locks. */
export const CONTENDED_RATE = 0.5;
/** If this many share only a cache line, padding is tried as well. */
const LINE_RATE = 0.1;
/** Shares of the threads' time. Below the second, a lock is not worth a run of the engine. */
const MUCH_WAITING = 0.07;
const ANY_WAITING = 0.005;
const LEAST_SPEED_UP = 1.05;

export type LockReason = "one thread" | "never at once" | "contended" | "not modelled" | "little waiting" | "little gain" | "disjoint";

export interface LockAdvice extends LockConflicts {
  kind: "lock";
  verdict: "split" | "leave";
  reason: LockReason;
  waitShare: number | undefined;
  /** With its sections as transactions, and the same with their data padded. */
  sideBySide: Outcome | undefined;
  padded: Outcome | undefined;
  /** The better of those, within what its conflicts and its threads allow. */
  speedUp: number;
}

export const needsPadding = ({ sideBySide, padded, lineOnlyRate }: LockAdvice): boolean =>
  padded !== undefined && (lineOnlyRate >= CONTENDED_RATE || padded.speedUp >= LEAST_SPEED_UP * sideBySide!.speedUp);

function reasonFor({ isShared, pairs, conflictRate }: LockConflicts, waitShare: number | undefined, speedUp: number): LockReason {
  if (!isShared) return "one thread";
  if (pairs === 0) return "never at once";
  if (waitShare !== undefined && waitShare < MUCH_WAITING) return "little waiting";
  if (conflictRate >= CONTENDED_RATE) return "contended";
  if (waitShare === undefined) return "not modelled";
  return speedUp < LEAST_SPEED_UP ? "little gain" : "disjoint";
}

export function adviseOnLocks(census: Census, model: Model): LockAdvice[] {
  return findLockConflicts(census).map((found) => {
    const groups = [found.group];
    const waitShare = model.waitingFor("locks", found.group);
    const sideBySide = (waitShare ?? 0) >= ANY_WAITING ? model.outcomeOf({ sideBySide: groups }) : undefined;
    const sharesLines = sideBySide !== undefined && found.lineOnlyRate >= LINE_RATE && found.conflictRate < CONTENDED_RATE;
    const padded = sharesLines ? model.outcomeOf({ sideBySide: groups, padded: groups }) : undefined;
    // Transactions also save the cost of the lock itself, which no split does. So the gain is at most how many sections can run at once.
    const speedUp = Math.min(Math.max(sideBySide?.speedUp ?? 1, padded?.speedUp ?? 0), 1 / found.conflictRate, found.threads || 1);
    const reason = reasonFor(found, waitShare, speedUp);
    return { kind: "lock", verdict: reason === "disjoint" ? "split" : "leave", reason, ...found, waitShare, sideBySide, padded, speedUp };
  });
}
