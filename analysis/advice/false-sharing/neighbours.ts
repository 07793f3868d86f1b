// Finds the spots of two concurrent footprints that take a cache line from each other, although neither thread needs the
// other's data. Each visit of a spot is matched with at most one of the other thread's, nearest first.
import type { AddressSpace } from "../../execution/address-space.js";
import { siteOf } from "../../execution/origin.js";
import { chanceOfSharing, inOrder, linesNear } from "../alignment.js";
import type { Footprint, Spot } from "../footprint.js";
import { BLOCK_BYTES } from "./heat.js";

/** A spot is a thread's own if it visits it this many times as often as the other thread conflicts with it. */
const OWN_FACTOR = 8;
/** With fewer visits, it may be chance that the other thread did not come to the same spot, if it did come to others. */
const FEWEST_VISITS = 128;

/** Two spots of different threads, the lower address first. */
export interface Pair {
  spots: [Spot, Spot];
  /** The threads' spots take turns within a line. */
  isInterleaved: boolean;
  /** The thread of the higher spot uses the lower one's site too, so as fields they are of two objects. */
  isRepeated: boolean;
}

/** The false sharing between the accesses of two sites. */
export interface Neighbours {
  /** The busiest, and of those the nearest. */
  worst: Pair;
  /** Matched visits, weighted by the chance of sharing a line. `briefVisits` are those of spots with few. */
  visits: number;
  briefVisits: number;
}

const distanceOf = ([low, high]: [Spot, Spot]): number => high.address - low.address;

const mostVisitsOf = ([low, high]: [Spot, Spot]): number => Math.min(low.visits, high.visits, low.writes + high.writes);

/** Counts that are within a factor of two may differ by chance. */
function isWorse(a: [Spot, Spot], b: [Spot, Spot]): boolean {
  const ratio = mostVisitsOf(a) / mostVisitsOf(b);
  return ratio > 2 || (ratio >= 1 / 2 && (chanceOfSharing(...a) - chanceOfSharing(...b) || distanceOf(b) - distanceOf(a)) > 0);
}

function describe(spots: [Spot, Spot], ours: Spot[], theirs: Spot[]): Pair {
  const [low, high] = spots;
  const [lows, highs] = ours.includes(low) ? [ours, theirs] : [theirs, ours];
  const isInterleaved = lows.some(({ address, writes, origin }) => writes > 0 && address > high.address && siteOf(origin) === siteOf(low.origin));
  return { spots, isInterleaved, isRepeated: highs.some(({ origin }) => siteOf(origin) === siteOf(low.origin)) };
}

export class NeighbourSearch {
  readonly found = new Map<string, Neighbours>();
  /** Sites at which threads do need each other's data. */
  readonly sharingSites = new Set<number>();
  private readonly matched = new WeakMap<Spot, number>();

  constructor(private readonly space: AddressSpace, private readonly weights: Float32Array) {}

  readonly compare = (a: Footprint, b: Footprint): void => {
    if (!a.hasWrites && !b.hasWrites) return;
    for (const line of a.lines.keys()) {
      const near = linesNear(line, b.lines, this.space);
      if (near.length === 0 || ![a.lines.get(line)!, ...near.map((other) => b.lines.get(other)!)].some((spots) => spots.some(({ writes }) => writes > 0))) continue;
      this.match(this.ownIn(a, b, line), near.flatMap((other) => this.ownIn(b, a, other)));
    }
  };

  private ownIn(owner: Footprint, other: Footprint, line: number): Spot[] {
    const others = other.lines.get(line) ?? [];
    return owner.lines.get(line)!.filter((spot) => {
      let conflicts = 0;
      for (const each of others) if (each.overlaps(spot)) conflicts += spot.writes > 0 ? each.visits : each.writes;
      const isOwn = conflicts * OWN_FACTOR <= spot.visits;
      if (!isOwn) this.sharingSites.add(siteOf(spot.origin));
      return isOwn;
    });
  }

  private visitsLeft(spot: Spot): number {
    return spot.visits - (this.matched.get(spot) ?? 0);
  }

  private match(ours: Spot[], theirs: Spot[]): void {
    const pairs: [Spot, Spot][] = [];
    for (const a of ours) {
      // Sections of one lock never run side by side, and the advice on that lock tells of their lines.
      for (const b of theirs) if (a.writes + b.writes > 0 && !a.overlaps(b) && (a.lock === undefined || a.lock !== b.lock)) pairs.push(inOrder(a, b));
    }
    const seen = new Set<Spot>();
    for (const spots of pairs.sort((a, b) => distanceOf(a) - distanceOf(b))) {
      const [low, high] = spots;
      const chance = chanceOfSharing(low, high);
      const count = Math.min(this.visitsLeft(low), this.visitsLeft(high), mostVisitsOf(spots));
      // A spot whose visits have all been matched may still be in the worst pair, but only with its nearest neighbour.
      if (chance === 0 || (count === 0 && (seen.has(low) || seen.has(high)))) continue;
      for (const spot of spots) {
        seen.add(spot);
        this.matched.set(spot, (this.matched.get(spot) ?? 0) + count);
      }
      const key = [this.space.placeOf(low.address)!.region, ...spots.map(({ origin }) => siteOf(origin)).sort()].join();
      let found = this.found.get(key);
      if (found === undefined) this.found.set(key, (found = { worst: describe(spots, ours, theirs), visits: 0, briefVisits: 0 }));
      else if (isWorse(spots, found.worst.spots)) found.worst = describe(spots, ours, theirs);
      const isBrief = Math.min(low.visits, high.visits) < FEWEST_VISITS;
      found[isBrief ? "briefVisits" : "visits"] += count * chance * this.weights[Math.floor(low.address / BLOCK_BYTES)];
    }
  }
}
