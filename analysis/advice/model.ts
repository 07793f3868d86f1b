// The questions that advice puts to the engine of `../transactions/`. Every answer is modelled.
import { siteOf } from "../execution/origin.js";
import { ACTIVITIES, type Account, type Figures, Op, type Plan, type Timeline, type Workload, simulate, workloadOf } from "../transactions/index.js";
import type { Census } from "./census.js";
import type { Group, Groups } from "./groups.js";
import { withFreeCounters, withPadding, withoutBarriers } from "./reshape.js";

/** Fewer than the engine would take, as it runs once for each lock and twice for each barrier. */
const MOST_STEPS = 6_000_000;

/** A plan without its locks and barriers. The scheme's config is complete. */
export type Setup = Required<Omit<Plan, "transactional" | "speculative">>;

/** A change to the program, or to how it runs. */
export interface Change {
  sideBySide?: Group[];
  /** Locks whose data is padded. */
  padded?: Group[];
  speculative?: Group[];
  removed?: Group[];
}

export interface Outcome {
  /** Of the run, without its set-up. */
  speedUp: number;
  commits: number;
  aborts: number;
  /** Conflicts that only the signature saw. */
  falseConflicts: number;
}

const sum = (numbers: number[]): number => numbers.reduce((a, b) => a + b, 0);

function indexesByGroup(groups: Groups, members: readonly { sites: number[] }[]): number[][] {
  const indexes = groups.all.map((): number[] => []);
  members.forEach(({ sites }, index) => indexes[groups.at(sites.map(siteOf).reduce((a, b) => groups.better(a, b))).index].push(index));
  return indexes;
}

/** The cycles in each slice that one thread did not wait. */
function workOf(cells: Float64Array, { slices }: Timeline): number[] {
  const { length } = ACTIVITIES;
  return Array.from({ length: slices }, (_, slice) => sum(ACTIVITIES.map((activity, index) => (activity === "waiting" ? 0 : cells[slice * length + index]))));
}

/**
 * What the first thread does before any other has begun, and after all are done. A short recording has little else,
 * which would hide every gain. If that thread meets the others at a barrier, it may be their waiting, and so it counts.
 */
function setUpCycles({ programs }: Workload, timeline: Timeline): number {
  const [first = [], ...others] = timeline.threads.map((cells) => workOf(cells, timeline));
  const isShared = first.map((_, slice) => others.some((work) => work[slice] > 0));
  if (!isShared.includes(true) || programs[0].ops.includes(Op.Barrier)) return 0;
  return sum([...first.slice(0, isShared.indexOf(true)), ...first.slice(isShared.lastIndexOf(true) + 1)]);
}

export class Model {
  readonly workload: Workload;
  readonly baseline: Figures;
  /** By group, the workload's own. */
  private readonly locks: number[][];
  private readonly barriers: number[][];
  private readonly setUp: number;
  /** Summed over threads: their other work, and that with their waits for locks and barriers. */
  private readonly busy: number;
  private readonly total: number;

  constructor(private readonly census: Census, private readonly setup: Setup, private readonly onRun: () => void) {
    this.workload = withFreeCounters(workloadOf(census.execution, MOST_STEPS));
    this.locks = indexesByGroup(census.lockGroups, this.workload.locks);
    this.barriers = indexesByGroup(census.barrierGroups, this.workload.barriers);
    this.baseline = this.run({});
    const { timeline } = this.baseline;
    this.setUp = setUpCycles(this.workload, timeline);
    this.busy = sum(timeline.threads.flatMap((cells) => workOf(cells, timeline))) - this.setUp;
    this.total = this.busy + sum([...this.baseline.locks, ...this.baseline.barriers].map(({ waitCycles }) => waitCycles));
  }

  /** The share of the threads' time that they wait there, unless it is outside the part of the trace that is modelled. */
  waitingFor(kind: "locks" | "barriers", { index }: Group): number | undefined {
    const own = this[kind][index];
    return own.length === 0 ? undefined : sum(own.map((each) => this.baseline[kind][each].waitCycles)) / Math.max(this.total, 1);
  }

  run({ sideBySide = [], padded = [], speculative = [], removed = [] }: Change): Figures {
    this.onRun();
    const locksOf = (groups: Group[]): number[] => groups.flatMap(({ index }) => this.locks[index]);
    const barriersOf = (groups: Group[]): number[] => groups.flatMap(({ index }) => this.barriers[index]);
    let { workload } = this;
    if (padded.length > 0) workload = withPadding(workload, locksOf(padded));
    if (removed.length > 0) workload = withoutBarriers(workload, barriersOf(removed));
    return simulate(workload, { ...this.setup, transactional: locksOf(sideBySide), speculative: barriersOf(speculative) });
  }

  outcomeOf(change: Change): Outcome {
    const { cycles, locks, barriers } = this.run(change);
    const totalOf = (figure: keyof Account): number => sum([...locks, ...barriers].map((account) => account[figure]));
    const before = Math.max(this.baseline.cycles - this.setUp, 1);
    // The first thread may have been alone at the end only because the lock had kept it back.
    const after = Math.max(cycles - this.setUp, Math.min(cycles, before / this.workload.programs.length), 1);
    return { speedUp: before / after, commits: totalOf("commits"), aborts: totalOf("aborts"), falseConflicts: totalOf("falseConflicts") };
  }

  /** If so many fetches of a line from another core became hits. The baseline has them only if its alignment is unlucky. */
  speedUpWithout(transfers: number): number {
    const { l1Cycles, remoteCycles, workCycles } = this.setup.schemeConfig as Record<string, number>;
    const { from, to, total } = this.workload.window;
    const kept = (to - from) / total;
    const lost = kept * transfers * Math.max(remoteCycles - l1Cycles, 0);
    const least = Math.min(Math.min(to - from, this.census.accesses) * (l1Cycles + workCycles), this.busy);
    return 1 + lost / Math.max(this.busy - lost, least, 1);
  }
}
