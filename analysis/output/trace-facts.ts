// What every analysis says of its trace, and how it is laid out.
import { type Markup, html } from "../../runtime/report/formats/markup.js";
import type { Execution } from "../execution/index.js";
import { originOf } from "../execution/origin.js";
import { counted, sizeOf } from "./figures.js";

export type Fact = [label: string, value: string];

export function traceFacts({ survey, names }: Execution): Fact[] {
  const threads = survey.lastEvents.filter(Boolean).length;
  const inferred = survey.inferred.map(({ what, site, cells, uses }): Fact =>
    ["inferred", `${what} at ${names.placeOf(originOf(site, 0))}, ${cells > 1 ? `in ${counted(cells, "cell")}, ` : ""}used ${counted(uses, "time")}`]);
  return [["trace", `${counted(survey.events, "event")} of ${counted(threads, "thread")}, in ${sizeOf(survey.space.bytes)}`], ...inferred];
}

export function traceData({ survey, names }: Execution): object {
  const inferred = survey.inferred.map(({ site, ...rest }) => ({ ...rest, location: names.framesAt(site).at(0) }));
  return { events: survey.events, footprintBytes: survey.space.bytes, isCutShort: survey.warning !== undefined, inferred };
}

export const factList = (facts: Fact[]): Markup => html`<dl>${facts.map(([label, value]) => html`<dt>${label}</dt><dd>${value}</dd>`)}</dl>`;
