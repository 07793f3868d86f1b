// The pieces from which the sentences of advice are made.
import type { Location } from "../../../runtime/report/finding.js";
import { asSaved } from "../../../runtime/report/formats/listing.js";
import { frame, place } from "../../../runtime/report/text.js";
import { counted, figure } from "../../output/figures.js";
import type { Fact } from "../../output/trace-facts.js";
import type { Group } from "../groups.js";
import type { Outcome } from "../model.js";
import type { Data } from "../source.js";

const MOST_LINES = 3;

/** One item of advice, for a person. */
export interface Entry {
  headline: string;
  /** The lines to show as code. */
  locations: Location[];
  facts: Fact[];
}

export const placeOf = (location: Location | undefined): string => (location ? place(location, asSaved) : "an unknown place");

export const times = (speedUp: number): string => `${speedUp.toFixed(2)}×`;

/** Only none is 0%, and only all is 100%. */
export function share(part: number): string {
  if (part > 0 && part < 0.001) return "under 0.1%";
  if (part > 0.995 && part < 1 - 1e-9) return "over 99%";
  return `${(100 * part).toFixed(part > 0 && part < 0.095 ? 1 : 0)}%`;
}

export const bytesOf = ({ start, end }: { start: number; end: number }): string => (end - start === 1 ? `byte ${start}` : `bytes ${start}-${end - 1}`);

export const nameWithBytes = ({ name, buffer }: Data): string => (buffer ? `${name} (${bytesOf(buffer)})` : name);

export function linesOf({ lines }: Group): string {
  const more = lines.length - MOST_LINES;
  return lines.slice(0, MOST_LINES).map(({ location }) => placeOf(location)).join(", ") + (more > 0 ? ` and ${counted(more, "more line")}` : "");
}

export const locationsOf = ({ lines }: Group): Location[] => lines.slice(0, MOST_LINES).map(({ location }) => location);

export function throughFact({ lines: [{ through }] }: Group): Fact[] {
  return through.length === 0 ? [] : [["through", through.toReversed().map((location) => frame(location, asSaved)).join(", then ")]];
}

export const waitingFact = (waitShare: number | undefined): Fact =>
  ["waiting", waitShare === undefined ? "unknown, as it is outside the modelled part of the trace" : `${share(waitShare)} of the threads' time, modelled`];

export function outcomeOf({ speedUp, commits, aborts, falseConflicts }: Outcome): string {
  const alarms = falseConflicts > 0 ? `, ${counted(falseConflicts, "false conflict")} of the signature` : "";
  return `${times(speedUp)} modelled (${figure(commits)} committed, ${figure(aborts)} aborted${alarms})`;
}
