// How often two sections of a lock would conflict if they ran side by side: any two that could, and not those that
// happened to be neighbours in the recording.
import type { AddressSpace } from "../../execution/address-space.js";
import { siteOf } from "../../execution/origin.js";
import { chanceOfSharing, inOrder, linesNear } from "../alignment.js";
import type { Census } from "../census.js";
import type { Footprint, Spot } from "../footprint.js";
import type { Group } from "../groups.js";
import { areConcurrent } from "../order.js";
import type { Data, Source } from "../source.js";
import { type Section, sampleSections } from "./samples.js";

const PARTNERS = 16;
const MOST_DATA = 3;
/** Spots on either side of the end of a line count as sharing one, if they would with this share of alignments. */
const LIKELY = 0.5;

export interface SharedData extends Data {
  /** Of all pairs. */
  rate: number;
}

export interface LockConflicts {
  group: Group;
  locks: number;
  sections: number;
  isShared: boolean;
  /** How many threads had a section in the sample. */
  threads: number;
  /** How many pairs of sections were compared. Each rate is a share of these. */
  pairs: number;
  /** They touch a common byte, and one writes it. */
  conflictRate: number;
  /** The most frequent first. */
  conflictsOn: SharedData[];
  /** What `conflictRate` would be without the first of `conflictsOn`. */
  rateWithoutWorst: number;
  /** Most sections also write something other than that. */
  writesOtherData: boolean;
  /** They do not conflict, but one writes a cache line that the other touches. */
  lineOnlyRate: number;
  linesSharedBy: SharedData[];
  /** Of the sections. */
  readOnlyShare: number;
}

function pairsIn(sections: Section[], mayPair: (a: Section, b: Section) => boolean): [Footprint, Footprint][] {
  const pairs: [Footprint, Footprint][] = [];
  sections.forEach((a, index) => {
    for (let next = index + 1, partners = 0; next < sections.length && partners < PARTNERS; next++) {
      const b = sections[next];
      if (a.lock !== b.lock || !areConcurrent(a, b) || !mayPair(a, b)) continue;
      pairs.push([a.footprint, b.footprint]);
      partners++;
    }
  });
  return pairs;
}

/** Counts the pairs that meet on each named piece of data. */
class Tally {
  /** For each pair that met on anything, the data on which it did. */
  readonly pairs: Set<SharedData>[] = [];
  private readonly byName = new Map<string, SharedData>();
  private readonly bySite = new Map<number, SharedData>();

  constructor(private readonly source: Source, private readonly total: number) {}

  add(spots: Spot[]): void {
    const met = new Set(spots.map((spot) => this.dataOf(spot)));
    for (const spot of spots) this.source.widen(this.dataOf(spot), spot.address, spot.size);
    for (const data of met) data.rate += 1 / this.total;
    this.pairs.push(met);
  }

  worst(): SharedData[] {
    return [...this.byName.values()].sort((a, b) => b.rate - a.rate).slice(0, MOST_DATA);
  }

  dataOf({ address, size, origin }: Spot): SharedData {
    let data = this.bySite.get(siteOf(origin));
    if (data === undefined) {
      const found = this.source.dataAt(address, size, origin);
      this.byName.set(found.name, (data = this.byName.get(found.name) ?? { ...found, rate: 0 }));
      this.bySite.set(siteOf(origin), data);
    }
    return data;
  }
}

/** The written spots on which two footprints conflict, and those that only share a line with the other. */
function compare(a: Footprint, b: Footprint, space: AddressSpace): { conflicts: Spot[]; neighbours: Spot[] } {
  const conflicts: Spot[] = [];
  const neighbours: Spot[] = [];
  for (const [writer, other] of [[a, b], [b, a]]) {
    if (!writer.hasWrites) continue;
    for (const [line, spots] of writer.lines) {
      const near = linesNear(line, other.lines, space);
      if (near.length === 0) continue;
      const others = near.flatMap((each) => other.lines.get(each)!);
      for (const spot of spots) {
        if (spot.writes === 0) continue;
        if (others.some((each) => each.overlaps(spot))) conflicts.push(spot);
        else if (near.includes(line) || others.some((each) => chanceOfSharing(...inOrder(spot, each)) >= LIKELY)) neighbours.push(spot);
      }
    }
  }
  return { conflicts, neighbours };
}

function judge(sections: Section[], { source, execution }: Census): Omit<LockConflicts, "group" | "locks" | "sections" | "isShared"> {
  const unmoved = pairsIn(sections, (a, b) => a.layout === b.layout);
  const pairs = unmoved.length > 0 ? unmoved : pairsIn(sections, () => true);
  const [bytes, lines] = [new Tally(source, pairs.length), new Tally(source, pairs.length)];
  for (const [a, b] of pairs) {
    const { conflicts, neighbours } = compare(a, b, execution.survey.space);
    if (conflicts.length > 0) bytes.add(conflicts);
    else if (neighbours.length > 0) lines.add(neighbours);
  }
  const conflictsOn = bytes.worst();
  const writesOtherData = ({ footprint }: Section): boolean => [...footprint.lines.values()].flat().some((spot) => spot.writes > 0 && bytes.dataOf(spot) !== conflictsOn[0]);
  const rateOf = (count: number): number => count / Math.max(pairs.length, 1);
  return {
    threads: new Set(sections.map(({ thread }) => thread)).size,
    pairs: pairs.length,
    conflictRate: rateOf(bytes.pairs.length),
    conflictsOn,
    rateWithoutWorst: rateOf(bytes.pairs.filter((met) => met.size > 1 || !met.has(conflictsOn[0])).length),
    writesOtherData: 2 * sections.filter(writesOtherData).length > sections.length,
    lineOnlyRate: rateOf(lines.pairs.length),
    linesSharedBy: lines.worst(),
    readOnlyShare: sections.filter(({ footprint }) => !footprint.hasWrites).length / Math.max(sections.length, 1),
  };
}

export function findLockConflicts(census: Census): LockConflicts[] {
  const { lockGroups } = census;
  const samples = sampleSections(census);
  const found = lockGroups.all.map((group): LockConflicts => ({ group, locks: 0, sections: 0, isShared: false, ...judge(samples[group.index], census) }));
  for (const { site, sections, isShared } of census.locks) {
    const own = found[lockGroups.at(site).index];
    own.locks++;
    own.sections += sections;
    own.isShared ||= isShared;
  }
  return found.filter(({ locks }) => locks > 0);
}
