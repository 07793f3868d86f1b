// What a seed means. Threads are ranked as in PCT (Burckhardt et al., ASPLOS 2010), and at seeded points one drops to the
// bottom. Unlike PCT, nothing knows the length of the run, and the threads keep running in parallel between points.
import { mix } from "./dice.js";

/** The longest that one thread is waited for. It covers a head start such as a sleep, and is under the usual time limits. */
export const LONGEST_WAIT_MS = 700;

export interface Strategy {
  /** How long a thread may keep a lower one waiting before it drops to the bottom. */
  patienceMs: number;
  /** The share of points at which a thread lets higher ones go first. Below 1, some of the budget is left for later. */
  yieldChance: number;
  /** The turn, counted in each thread, at which it drops to the bottom. This tries each early point without fail. */
  dropAt: number | undefined;
  /** That a thread drops to the bottom at its first visit to a point. */
  dropChance: number;
  /** How many such drops the run has. Each later one may undo an earlier. */
  drops: number;
  /** Whether a thread that only polls counts as waiting. It may be computing, and polling for a request to stop. */
  trustsSpinning: boolean;
  /** That an I/O completion or a timer is late, and by how much at most. */
  lateChance: number;
  lateMs: number;
  /** Added to each roll for that chance, so that the seeds of a pair make different events late. */
  latePhase: number;
  /** Whether events are still late once there are workers, where that blurs the ranking. */
  isLateAmongThreads: boolean;
}

const PLAIN: Omit<Strategy, "dropAt" | "latePhase"> = {
  patienceMs: LONGEST_WAIT_MS, yieldChance: 1, dropChance: 0, drops: 1, trustsSpinning: true, lateChance: 1 / 2, lateMs: 480, isLateAmongThreads: false,
};

/** One for each pair of seeds, in turn. The ones that repeat best come first. */
const VARIATIONS: Partial<Strategy>[] = [
  {},
  { trustsSpinning: false, lateChance: 1 / 3 },
  { lateMs: 120 },
  { dropChance: 1 / 8, isLateAmongThreads: true },
  { lateChance: 1 / 6 },
  { dropChance: 1 / 3, drops: 3, lateMs: 30 },
  { lateChance: 1 / 4 },
  { yieldChance: 1 / 2, dropChance: 1 / 12, drops: 2, patienceMs: 40, isLateAmongThreads: true, lateMs: 60 },
];

const LAST_DROP_AT = 64;

/** Seeds 1 and 2 are a pair, then 3 and 4. */
const pairOf = (seed: number): number => (seed - 1) >>> 1;

export function strategyOf(seed: number): Strategy {
  const pair = pairOf(seed);
  // Every other pair tries the next turn. A drop at the first would only be another ranking.
  const dropAt = pair % 2 === 0 ? 1 + ((pair / 2) % LAST_DROP_AT) : undefined;
  return { ...PLAIN, ...VARIATIONS[pair % VARIATIONS.length], dropAt: dropAt === 1 ? undefined : dropAt, latePhase: (seed % 2) / 2 };
}

/** From this come all of a thread's choices. */
export const keyOf = (seed: number, identity: number): number => mix(mix(0, pairOf(seed)), identity);

/** Above 0. The seeds of a pair rank in opposite orders, so two runs try any two threads both ways round. */
export function rankOf(seed: number, identity: number): number {
  const rank = keyOf(seed, identity) >>> 2;
  return seed % 2 === 0 ? rank + 1 : 2 ** 30 - rank;
}
