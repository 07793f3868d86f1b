import { counted, figure } from "../../output/figures.js";
import type { Fact } from "../../output/trace-facts.js";
import type { Witness } from "../barriers/dependences.js";
import { type BarrierAdvice, type BarrierReason, LEAST_SPEED_UP } from "../barriers/index.js";
import { type Entry, linesOf, locationsOf, nameWithBytes, outcomeOf, placeOf, share, throughFact, times, waitingFact } from "./phrases.js";

const WHY_LEFT: Record<Exclude<BarrierReason, "orders nothing">, string> = {
  "orders a conflict": "it orders a conflict",
  "needed once others go": "it orders a conflict once another barrier has gone",
  "callers unknown": "the trace does not say which line called some of its meetings",
  "little gain": "it orders no conflict and could go, but costs next to nothing",
};

const REMEDY = "Take it out, unless other input would give it a conflict to order, or it orders something other than shared memory.";

function orders({ earlier, later }: Witness): string {
  const actionOf = (writes: boolean): string => (writes ? "write" : "read");
  return `a ${actionOf(earlier.writes)} of ${nameWithBytes(earlier)} at ${placeOf(earlier.location)} before another thread's ${actionOf(later.writes)} at ${placeOf(later.location)}`;
}

export function barrierEntry(advice: BarrierAdvice): Entry {
  const { group, reason, meetings, neededMeetings, witness, independentShare, leadingShare = 0, waitShare, speculation, speedUp } = advice;
  const subject = `the barrier at ${linesOf(group)}`;
  if (reason === "little gain") return { headline: `Leave ${subject}: ${WHY_LEFT[reason]}`, locations: [], facts: [waitingFact(waitShare)] };
  const needed = neededMeetings > 0 && neededMeetings < meetings ? `, of which ${figure(neededMeetings)} had a conflict to order` : "";
  const facts: Fact[] = [...throughFact(group), ["met", `${counted(meetings, "time")}${needed}`]];
  facts.push(["orders", witness ? orders(witness) : "no conflict in this run"]);
  facts.push(waitingFact(waitShare));
  if (independentShare !== undefined) {
    facts.push(["past it", `${share(independentShare)} of the accesses depend on nothing before it${independentShare < 1 ? `; ${share(leadingShare)} come before the first that does` : ""}`]);
  }
  if (speculation) facts.push(["speculating", outcomeOf(speculation)]);
  if (reason !== "orders nothing") return { headline: `Leave ${subject}: ${WHY_LEFT[reason]}`, locations: [], facts };
  const saved = speedUp < LEAST_SPEED_UP ? `, and ${counted(meetings, "meeting")} fewer` : "";
  return { headline: `Remove ${subject}: ${times(speedUp)} modelled${saved}`, locations: locationsOf(group), facts: [...facts, ["do", REMEDY]] };
}
