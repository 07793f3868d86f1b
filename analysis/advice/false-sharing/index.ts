// False sharing that is worth ending, and the padding that ends it wherever the buffer starts.
import { LINE_BYTES } from "../../execution/address-space.js";
import { siteOf } from "../../execution/origin.js";
import { chanceOfSharing } from "../alignment.js";
import type { Census } from "../census.js";
import type { Data } from "../source.js";
import { NeighbourSearch, type Pair } from "./neighbours.js";
import { Stints } from "./stints.js";

/** Of the accesses at its sites. Less is the mere boundary between large parts. */
const LEAST_SHARE = 1 / 32;
const FEWEST_VISITS = 32;
const WIDEST_ELEMENT = 8;

export interface FalseSharing {
  /** The worst pair, of two different threads. */
  between: [Data, Data];
  /** Modelled: how often a thread must ask for the line, if the threads keep in step. */
  transfers: number;
  /** That the worst pair is on one line, over the places where its buffer may start. */
  chance: number;
  isInterleaved: boolean;
  /** They are fields of two objects of one class. */
  isOfTwoObjects: boolean;
  /** How much must lie unused between the data of different threads. */
  padding: { count: number; unit: "element" | "field"; unitBytes: number };
}

function describe({ spots, isInterleaved, isRepeated }: Pair, visits: number, { source }: Census): FalseSharing {
  const [low, high] = spots.map(({ address, size, origin }) => source.dataAt(address, size, origin));
  const unitBytes = Math.min(WIDEST_ELEMENT, ...spots.map(({ size }) => size & -size));
  const unit = [low, high].some(({ owner }) => owner !== undefined) ? "field" : "element";
  // To read a line and then write it is to ask for it twice.
  const requests = spots.reduce((sum, { reads, writes }) => sum + Math.sign(reads) + Math.sign(writes), 0);
  return {
    between: [low, high], transfers: Math.round(requests * visits), chance: chanceOfSharing(...spots),
    isInterleaved, isOfTwoObjects: unit === "field" && low.owner === high.owner && (isRepeated || low.name === high.name),
    padding: { count: LINE_BYTES / unitBytes - 1, unit, unitBytes },
  };
}

/** One change of layout ends all that is in one buffer, or in the objects of one class. */
const layoutOf = ({ between }: FalseSharing): string => between.map(({ buffer, owner, name }) => `${buffer?.number ?? owner ?? name}`).sort().join();

export function findFalseSharing(census: Census): FalseSharing[] {
  const weights = census.heat.weights();
  const search = new NeighbourSearch(census.execution.survey.space, weights);
  const stints = new Stints(weights, search.compare);
  if (weights.some(Boolean)) census.execution.play(stints);
  stints.finish();

  const found = [...search.found.values()].flatMap((neighbours) => {
    const sites = neighbours.worst.spots.map(({ origin }) => siteOf(origin));
    const visits = neighbours.visits + (sites.some((site) => search.sharingSites.has(site)) ? 0 : neighbours.briefVisits);
    const accesses = Math.min(...sites.map((site) => census.accessesAt[site] ?? 0)) / (sites[0] === sites[1] ? 2 : 1);
    return visits >= Math.max(FEWEST_VISITS, LEAST_SHARE * accesses) ? [describe(neighbours.worst, visits, census)] : [];
  });
  const byLayout = new Map<string, FalseSharing>();
  for (const each of found.sort((a, b) => b.transfers - a.transfers)) {
    const worse = byLayout.get(layoutOf(each));
    if (worse === undefined) byLayout.set(layoutOf(each), each);
    else worse.transfers += each.transfers;
  }
  return [...byLayout.values()];
}
