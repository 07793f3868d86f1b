// A loop's plan as one host keeps it: compiled, with what its earlier sweeps have shown.
import type { Site } from "../../abi.js";
import { type AccessKind, READ, WRITE } from "../../backends/access.js";
import type { Strided } from "../../backends/backend.js";
import { FIRST_MARK, type LoopPlan, type PlannedAccess } from "../../loop-plan.js";
import { type Program, bounds, compile, evaluate } from "./bounds.js";
import { PlainSweep } from "./plain.js";
import { Rows } from "./rows.js";
import { HIDDEN, matches, peek } from "./values.js";

export interface Access extends Omit<PlannedAccess, "key" | "times" | "loops"> {
  kind: AccessKind;
  key: Program;
  /** Absent for once. */
  times: Program | undefined;
  loops: Program[];
  /** For a sweep with ranges. */
  readonly rows: Rows;
  /** The last gap between its keys, in bytes. */
  stride: number;
  readonly strided: Strided;
  /** It reads just what another access writes. */
  isImplied: boolean;
}

/** What a loop of unknown length is taken to have left, until it shows otherwise. */
const FIRST_GUESS = 256;
const MOST_CAUTION = 256;

export class Plan {
  readonly accesses: Access[];
  /** The accesses of each sheet. */
  readonly sheets: Access[][] = [];
  /** For each sheet, by mark. */
  readonly sites: Site[][];
  readonly trips: Program | undefined;
  readonly innerTrips: Program | undefined;
  readonly pure: LoopPlan["pure"];
  /** How long the loop is expected to go on, where `trips` does not say. */
  guess = FIRST_GUESS;
  /** How many iterations its loops of unknown length are expected to make in one of its own. */
  counted: number;
  /** Even a sweep with ranges needs sheets. */
  readonly needsSheets: boolean;
  readonly isNest: boolean;
  readonly plain: PlainSweep | undefined;
  /** What its last sheets would have cost, in single checks. */
  lastCost = 0;
  /** How many times its cost a sweep has to promise. It rises with each that did not pay. */
  caution = 1;
  /** The last sweep ran far fewer iterations than `trips` allowed. */
  endsEarly = false;
  /** How many more requests to refuse unseen, and how many after the next refusal. */
  skip = 0;
  nextSkip = 0;
  private readonly properties: { index: number; object: number; key: string | Program }[];
  private readonly visible: number[];
  private readonly callees: { index: number; signature: string | number | null; verified: WeakSet<object> }[];

  constructor({ properties, visible, callees, accesses, trips, counts, innerTrips, pure }: LoopPlan) {
    const place = ({ object, key, loops, accessor }: PlannedAccess): string => JSON.stringify([object, key, loops, accessor?.[1]]);
    const written = new Set(accesses.filter(({ writes, regular }) => writes && regular).map(place));
    this.accesses = accesses.map((access): Access => ({
      site: access.site, object: access.object, writes: access.writes, regular: access.regular, redundant: access.redundant, sheet: access.sheet, accessor: access.accessor,
      kind: access.writes ? WRITE : READ,
      key: compile(access.key),
      times: access.times === 1 ? undefined : compile(access.times),
      loops: access.loops.map(compile),
      rows: new Rows(),
      stride: 0,
      strided: { start: 0, end: 0, stride: 0, shift: 0, kind: access.writes ? WRITE : READ, site: access.site },
      isImplied: !access.writes && access.regular && written.has(place(access)),
    }));
    for (const access of this.accesses) (this.sheets[access.sheet] ??= []).push(access);
    this.sites = this.sheets.map((sheet) => [...new Array<Site>(FIRST_MARK).fill(0), ...sheet.map(({ site }) => site)]);
    this.trips = trips === null ? undefined : compile(trips);
    this.innerTrips = innerTrips == null ? undefined : compile(innerTrips);
    this.pure = pure;
    this.counted = counts ? FIRST_GUESS : 0;
    this.isNest = accesses.some(({ times }) => times !== 1);
    this.needsSheets = accesses.some(({ regular, redundant }) => !regular && !redundant);
    this.visible = visible;
    this.properties = properties.map(([index, object, key]) => ({ index, object, key: typeof key === "string" ? key : compile(key[0]) }));
    this.callees = callees.map(([index, signature]) => ({ index, signature, verified: new WeakSet() }));
    this.plain = PlainSweep.of(this);
  }

  learn(iterations: number, left: number, counted: number | undefined): void {
    if (counted !== undefined) this.counted = (1 + (counted >>> 0)) / Math.max(1, iterations - left);
    this.guess = left === 0 ? 2 * iterations : iterations - left + 1;
    this.endsEarly = left > 0.9 * iterations;
  }

  judge(accesses: number, cost: number): void {
    this.caution = accesses < cost ? Math.min(4 * this.caution, MOST_CAUTION) : Math.max(1, this.caution * 0.75);
  }

  /** Fills in the properties, and returns whether the loop would call the functions that it was planned for. */
  complete(values: unknown[]): boolean {
    for (const { index, object, key } of this.properties) {
      if (typeof key !== "string") evaluate(key, values, 0, 0);
      values[index] = typeof key === "string" ? peek(values[object], key) : bounds[0] === bounds[1] ? peek(values[object], bounds[0]) : HIDDEN;
    }
    for (const index of this.visible) if (values[index] === HIDDEN) return false;
    for (const { index, signature, verified } of this.callees) {
      const callee = values[index] as object;
      if (verified.has(callee)) continue;
      if (!matches(callee, signature)) return false;
      verified.add(callee);
    }
    return true;
  }
}

const plans = new Map<string, Plan>();
let lastText = "";
let lastPlan: Plan;

export function planOf(text: string): Plan {
  if (text === lastText) return lastPlan;
  let plan = plans.get(text);
  if (plan === undefined) plans.set(text, (plan = new Plan(JSON.parse(text) as LoopPlan)));
  lastText = text;
  return (lastPlan = plan);
}

/** The greatest value of a term in the sweep's first iteration. */
export function estimate(program: Program, values: readonly unknown[]): number {
  evaluate(program, values, 0, 0);
  return bounds[1];
}
