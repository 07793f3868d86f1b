import { counted } from "../../output/figures.js";
import type { Fact } from "../../output/trace-facts.js";
import type { PaddingAdvice } from "../index.js";
import { type Entry, bytesOf, placeOf, share, times } from "./phrases.js";

const unique = (texts: string[]): string => [...new Set(texts)].join(" and ");

function whatIsShared({ between: [low, high], isOfTwoObjects, padding: { unit, unitBytes } }: PaddingAdvice): string {
  if (low.buffer && high.buffer) {
    const [first, second] = [low.buffer, high.buffer].map(({ start }) => Math.floor(start / unitBytes));
    return `elements ${first} and ${second} (${bytesOf(low.buffer)} and ${bytesOf(high.buffer)}) of the buffer made at ${placeOf(low.buffer.createdAt)}`;
  }
  const names = unique([low.name, high.name]);
  if (unit === "element") return `elements of ${names}`;
  return isOfTwoObjects || low.owner !== high.owner ? `${names} of two objects that are neighbours in the heap` : names;
}

function remedyOf({ between: [low, high], padding: { count, unit, unitBytes }, isInterleaved, isOfTwoObjects }: PaddingAdvice): string {
  const unused = counted(count, `unused ${unit}`);
  if (unit === "field") {
    if (low.owner === undefined) return `Declare ${unused} at the start of the class ${high.owner}.`;
    if (isOfTwoObjects || low.owner !== high.owner) return `Declare ${unused} at the end of the class ${low.owner}.`;
    return `Declare ${unused} right after ${low.name}.`;
  }
  const padding = `${unused} (${count * unitBytes} bytes) between the data of different threads`;
  if (isInterleaved) return `Give each thread one unbroken range of the elements, or leave ${padding}.`;
  return `Leave ${padding}: a stride of ${count + 1} if each has one element. That is enough wherever the data starts.`;
}

export function paddingEntry(advice: PaddingAdvice): Entry {
  const { between, transfers, chance, speedUp } = advice;
  const facts: Fact[] = [
    ["one line", `${whatIsShared(advice)}, each used by a different thread`],
    ...(chance < 1 ? [["alignment", `they are on one line in ${share(chance)} of the places where the data may start`] satisfies Fact] : []),
    ["cost", `up to ${counted(transfers, "request")} to another core, modelled`],
    ["do", remedyOf(advice)],
  ];
  const locations = [...new Map(between.flatMap(({ location }) => (location ? [[`${location.file}:${location.line}`, location] as const] : []))).values()];
  return { headline: `Pad ${unique(between.map(({ name }) => name))} at ${unique(locations.map(placeOf))} against false sharing: ${times(speedUp)} modelled`, locations, facts };
}
