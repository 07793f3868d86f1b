// Whether to remove each barrier.
import type { Census } from "../census.js";
import type { Group } from "../groups.js";
import type { Model, Outcome } from "../model.js";
import { type Witness, findDependences } from "./dependences.js";

/** A share of the threads' time, below which speculation is not worth a run of the engine. */
const ANY_WAITING = 0.001;
export const LEAST_SPEED_UP = 1.02;
/** A real barrier may put threads to sleep, which costs far more than a modelled one. So many meetings always matter. */
const MANY_MEETINGS = 8;

export type BarrierReason = "orders a conflict" | "needed once others go" | "callers unknown" | "little gain" | "orders nothing";

export interface BarrierAdvice {
  kind: "barrier";
  verdict: "remove" | "leave";
  reason: BarrierReason;
  /** Together with all the others that can. */
  canGo: boolean;
  group: Group;
  meetings: number;
  neededMeetings: number;
  witness: Witness | undefined;
  /** Of the accesses past it: those that conflict with nothing before it, and those before the first that does. */
  independentShare: number | undefined;
  leadingShare: number | undefined;
  waitShare: number | undefined;
  speculation: Outcome | undefined;
  /** Without it if it orders no conflict, and else with speculation. */
  speedUp: number;
}

/** Of two barriers in a row, either can go but not both. So each is tried again without those that have gone. */
function removeInTurn(census: Census, candidates: BarrierAdvice[]): void {
  const removed = new Set<Group>();
  let left = candidates.toSorted((a, b) => b.speedUp - a.speedUp || b.meetings - a.meetings);
  for (let best: BarrierAdvice | undefined; (best = left.shift()) !== undefined;) {
    const isWorthIt = best.speedUp >= LEAST_SPEED_UP || best.meetings >= MANY_MEETINGS;
    Object.assign(best, { canGo: true, verdict: isWorthIt ? "remove" : "leave", reason: isWorthIt ? "orders nothing" : "little gain" } satisfies Partial<BarrierAdvice>);
    removed.add(best.group);
    if (left.length === 0) return;
    const found = findDependences(census, removed);
    for (const each of left) each.witness = found[each.group.index].witness;
    left = left.filter(({ witness }) => witness === undefined);
  }
}

export function adviseOnBarriers(census: Census, model: Model): BarrierAdvice[] {
  const { source } = census;
  const all = findDependences(census).filter(({ meetings }) => meetings > 0);
  // Meetings whose caller was not noted may belong to any line that calls the same function.
  const unnamed = new Set(all.flatMap(({ group: { sites } }) => (sites.every((site) => source.lacksCallers(site)) ? sites.map((site) => source.innermostAt(site)) : [])));
  const advice = all.map(({ group, meetings, neededMeetings, witness, accessesPast, independentAccesses, leadingAccesses }): BarrierAdvice => {
    const waitShare = model.waitingFor("barriers", group);
    const speculation = (waitShare ?? 0) >= ANY_WAITING ? model.outcomeOf({ speculative: [group] }) : undefined;
    const isVague = group.sites.some((site) => unnamed.has(source.innermostAt(site)));
    const reason = witness ? "orders a conflict" : isVague ? "callers unknown" : "needed once others go";
    const shareOf = (accesses: number): number | undefined => (accessesPast === 0 ? undefined : accesses / accessesPast);
    const outcome = reason === "needed once others go" && waitShare !== undefined ? model.outcomeOf({ removed: [group] }) : speculation;
    return {
      kind: "barrier", verdict: "leave", reason, canGo: false, group, meetings, neededMeetings, witness,
      independentShare: shareOf(independentAccesses), leadingShare: shareOf(leadingAccesses), waitShare, speculation, speedUp: outcome?.speedUp ?? 1,
    };
  });
  removeInTurn(census, advice.filter(({ reason }) => reason === "needed once others go"));
  return advice;
}
