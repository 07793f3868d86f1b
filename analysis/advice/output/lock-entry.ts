import { counted } from "../../output/figures.js";
import type { Fact } from "../../output/trace-facts.js";
import type { SharedData } from "../locks/conflicts.js";
import { CONTENDED_RATE, type LockAdvice, type LockReason, needsPadding } from "../locks/index.js";
import type { Outcome } from "../model.js";
import { type Entry, linesOf, locationsOf, nameWithBytes, outcomeOf, share, throughFact, times, waitingFact } from "./phrases.js";

const MOSTLY_READS = 0.8;
const NOTABLE_RATE = 0.05;

const WHY_LEFT: Record<Exclude<LockReason, "disjoint">, string> = {
  "one thread": "no lock there is used by a second thread",
  "never at once": "no two threads were seen to want one lock at the same time",
  contended: "the sections truly conflict",
  "not modelled": "no section is in the modelled part of the trace",
  "little waiting": "threads hardly wait there",
  "little gain": "the sections would gain little side by side",
};

const listOf = (data: SharedData[]): string => data.map(nameWithBytes).join(", ");

function remedyOf(advice: LockAdvice): string {
  const { readOnlyShare, conflictRate, linesSharedBy } = advice;
  if (readOnlyShare === 1) return "Every section that was compared only reads. Let readers in together, as a readers-writer lock does.";
  if (readOnlyShare >= MOSTLY_READS) return `${share(readOnlyShare)} of its sections only read. Let readers in together, or give each part of the data a lock of its own.`;
  const split = conflictRate === 0 ? "No two threads were seen to need the same data. Give each part of it a lock of its own." : "Give each part of the data a lock of its own, chosen by index or key.";
  return !needsPadding(advice) ? split : `${split} Keep the parts of ${linesSharedBy[0].name} 64 bytes apart, or they will still fight over a cache line.`;
}

function conflictFacts(advice: LockAdvice): Fact[] {
  const { pairs, conflictRate, conflictsOn, rateWithoutWorst, lineOnlyRate, linesSharedBy, reason, writesOtherData } = advice;
  if (pairs === 0) return [];
  const facts: Fact[] = [["conflicts", `${share(conflictRate)} of pairs of sections${conflictRate > 0 ? `, on ${listOf(conflictsOn)}` : ""}`]];
  if (lineOnlyRate >= NOTABLE_RATE) facts.push(["same line", `${share(lineOnlyRate)} of pairs share only a cache line, in ${listOf(linesSharedBy)}`]);
  if (reason === "contended" && writesOtherData && rateWithoutWorst < CONTENDED_RATE / 2) {
    facts.push(["but", `${share(rateWithoutWorst)} conflict on anything but ${conflictsOn[0].name}. If each thread can keep its own, the lock can be split.`]);
  }
  return facts;
}

function gainOf(sideBySide: Outcome, advice: LockAdvice): string {
  const { padded, speedUp, threads } = advice;
  if (speedUp < sideBySide.speedUp) return `${times(speedUp)} modelled, ${speedUp === threads ? `with ${threads} threads at work` : "as sections that conflict must still take turns"}`;
  return `${outcomeOf(sideBySide)}${padded && speedUp > sideBySide.speedUp ? `, and ${times(speedUp)} with padding` : ""}`;
}

export function lockEntry(advice: LockAdvice): Entry {
  const { group, locks, sections, reason, waitShare, sideBySide, speedUp } = advice;
  const subject = `${locks > 1 ? `the ${counted(locks, "lock")} taken` : "the lock"} at ${linesOf(group)}`;
  const isIdle = reason === "one thread" || reason === "never at once";
  const facts: Fact[] = isIdle ? [] : [...throughFact(group), ["taken", counted(sections, "time")], ...conflictFacts(advice), waitingFact(waitShare)];
  if (sideBySide && !isIdle) facts.push(["side by side", gainOf(sideBySide, advice)]);
  if (reason !== "disjoint") return { headline: `Leave ${subject}: ${WHY_LEFT[reason]}`, locations: [], facts };
  return { headline: `Split ${subject}: ${times(speedUp)} modelled`, locations: locationsOf(group), facts: [...facts, ["do", remedyOf(advice)]] };
}
