import { describe, expect, test } from "vitest";
import { ACTIVITIES, Op, SCHEMES, simulate } from "../../analysis/transactions/index.js";
import { eigenBench } from "../../analysis/transactions/workload/eigenbench.js";
import { isSerializable, observe } from "./history.js";
import { diceOf, GUARDED_LINES, LOCKS, randomWorkload, written } from "./workloads.js";

const SEEDS = Array.from({ length: 120 }, (_, seed) => seed);

const SIGNATURES = [
  ["exact", {}],
  ["bloom", { bits: 8, hashes: 2 }],
  ["bloom", { bits: 16, layout: "regular" }],
  ["interval", { intervals: 1 }],
  ["ls-sig", { bits: 16 }],
  ["multiset", { bits: 8 }],
  ["asym", { bits: 8 }],
  ["flexsig", { moduleBits: 16, filters: 2 }],
  ["flexsig", { allocation: "asymmetric", moduleBits: 32, filters: 4 }],
];

const CACHES = [{ l3Bytes: "64K" }, { l1Bytes: 256, l1Ways: 2, l3Bytes: 512, l3Ways: 2 }, { l1Bytes: 128, l1Ways: 2, l3Bytes: "4K" }];

function randomPlan(seed, scheme) {
  const roll = diceOf(~seed);
  const pick = (choices) => choices[roll(choices.length)];
  const [signature, signatureConfig] = pick(SIGNATURES);
  const own = { irrevocable: { exclusion: pick([false, true]) }, "lazy-irrevocable": { retries: pick([0, 1, 2, 5]), anticipation: pick([true, false]) } };
  return {
    scheme, signature, signatureConfig,
    schemeConfig: { cores: pick([1, 2, 3, 8, 32]), memoryCycles: pick([1, 450]), ...pick(CACHES), ...own[scheme] },
    transactional: LOCKS.filter(() => roll(5) > 0),
    speculative: pick([[], [0], [0]]),
    speculationConfig: { budget: pick([1, 4]), checkpointAccesses: pick([1, 3, 64]), speculativeStalls: pick([false, true]) },
  };
}

const total = (runs, accounts, figure) => runs.flatMap((run) => run[accounts]).reduce((sum, account) => sum + account[figure], 0);
const aloneUnlessInAttempt = (step) => step.attempt ?? step;

/** An access belongs to the section of this lock that its thread opened last. */
const bySection = ({ programs }, lock = 0) => ({ thread, at }) => {
  const { ops, operands } = programs[thread];
  return `${thread} ${ops.findLastIndex((op, index) => index < at && op === Op.Lock && operands[index] === lock)}`;
};

// `observe` checks of every run that it ends with each op done once, that one transaction at most is irrevocable and never
// aborts, and that no speculation commits before the last arrival.
describe.each(SCHEMES.map(({ name }) => name))("%s", (scheme) => {
  test("keeps the critical sections and barriers of a race-free program serializable", () => {
    const runs = SEEDS.map((seed) => {
      const workload = randomWorkload(seed);
      const run = observe(workload, randomPlan(seed, scheme));
      expect(run.waivers, `seed ${seed}`).toBe(0);
      for (const lock of LOCKS) {
        const guards = (line) => line < GUARDED_LINES && line % 3 === lock;
        const guarded = run.history.filter(({ thread, at }) => workload.programs[thread].ops[at] === Op.Barrier || guards(workload.programs[thread].operands[at] >> 6));
        expect(isSerializable(workload, guarded, bySection(workload, lock)), `seed ${seed}, lock ${lock}`).toBe(true);
      }
      expect(isSerializable(workload, run.history, (step) => step, (line) => line >= GUARDED_LINES), `seed ${seed}`).toBe(true);
      return run;
    });
    const expected = {
      "logtm-se": ["stalls", "falseConflicts"], "cfm-tm": ["stalls", "falseConflicts"], irrevocable: ["irrevocable", "falseConflicts"], "lazy-irrevocable": ["irrevocable", "overflows"],
    };
    for (const figure of ["commits", "aborts", "trueConflicts", "fallbacks", ...expected[scheme]]) expect(total(runs, "locks", figure), figure).toBeGreaterThan(20);
    for (const figure of ["commits", "aborts", "trueConflicts", "overflows"]) expect(total(runs, "barriers", figure), figure).toBeGreaterThan(10);
  });

  test("isolates transactions from each other and from racing accesses", () => {
    const runs = SEEDS.map((seed) => {
      const workload = randomWorkload(seed, { racy: true });
      const run = observe(workload, randomPlan(seed, scheme));
      // A lazily irrevocable transaction is untracked, so like a lock it shuts out only its own kind.
      const history = scheme === "lazy-irrevocable" ? run.history.filter(({ attempt }) => attempt) : run.history;
      expect(isSerializable(workload, history, aloneUnlessInAttempt), `seed ${seed}`).toBe(true);
      return run;
    });
    expect(total(runs, "locks", "aborts")).toBeGreaterThan(100);
  });

  test("ends even when the new order deadlocks", () => {
    const runs = SEEDS.map((seed) => observe(randomWorkload(seed, { tangled: true }), randomPlan(seed, scheme)));
    expect(runs.filter(({ waivers }) => waivers > 0).length).toBeGreaterThan(20);
  });
});

test.each(SCHEMES.map(({ name }) => name))("%s stays serializable with more threads than the most cores", (scheme) => {
  const workload = eigenBench({ threads: 40, loops: 3, hot: 4096, mild: 64, hotReads: 6, hotWrites: 2, mildReads: 2, mildWrites: 2, outsideReads: 1, outsideWrites: 0 });
  const { history, locks } = observe(workload, { scheme, transactional: [0], signature: "bloom", signatureConfig: { bits: 32 }, schemeConfig: { cores: 32 } });
  expect(isSerializable(workload, history, bySection(workload))).toBe(true);
  expect(locks[0].aborts).toBeGreaterThan(10);
});

test("the checker refuses a lost update, and an access that crosses a barrier", () => {
  const stepsOf = (...pairs) => pairs.map(([thread, at]) => ({ thread, at }));
  const update = written("[ r1 w1 ]", "[ r1 w1 ]");
  expect(isSerializable(update, stepsOf([0, 1], [0, 2], [1, 1], [1, 2]), bySection(update))).toBe(true);
  expect(isSerializable(update, stepsOf([0, 1], [1, 1], [0, 2], [1, 2]), bySection(update))).toBe(false);
  const phases = written("w1 |", "| r1");
  expect(isSerializable(phases, stepsOf([1, 0], [0, 0], [1, 1], [0, 1]), aloneUnlessInAttempt)).toBe(true);
  expect(isSerializable(phases, stepsOf([1, 0], [1, 1], [0, 0], [0, 1]), aloneUnlessInAttempt)).toBe(false);
});

test("cfm-tm that pins nothing is logtm-se", () => {
  const differing = SEEDS.slice(0, 40).filter((seed) => {
    const [workload, plan] = [randomWorkload(seed, { racy: true }), randomPlan(seed, "logtm-se")];
    const withMnw = (mnw) => JSON.stringify(simulate(workload, { ...plan, scheme: "cfm-tm", schemeConfig: { ...plan.schemeConfig, mnw } }));
    const plain = JSON.stringify(simulate(workload, plan));
    expect(withMnw(0) === plain, `seed ${seed}`).toBe(true);
    return withMnw(1) !== plain;
  });
  expect(differing.length).toBeGreaterThan(30);
});

test("exact signatures have no false conflicts, and the timeline agrees with the accounts", () => {
  const runs = SEEDS.slice(0, 60).map((seed) => {
    const run = simulate(randomWorkload(seed, { racy: true }), { ...randomPlan(seed, SCHEMES[seed % 4].name), signature: "exact", signatureConfig: {} });
    const cyclesOf = (cells, activity) => cells.reduce((sum, each, at) => sum + (activity === undefined || ACTIVITIES[at % ACTIVITIES.length] === activity ? each : 0), 0);
    for (const cells of run.timeline.threads) expect(cyclesOf(cells)).toBeLessThanOrEqual(run.cycles);
    expect(Math.min(...run.timeline.threads.flatMap((cells) => [...cells]))).toBeGreaterThanOrEqual(0);
    const aborted = run.timeline.threads.reduce((sum, cells) => sum + cyclesOf(cells, "aborted"), 0);
    const lost = (figure) => total([run], "locks", figure) + total([run], "barriers", figure);
    expect(aborted).toBeGreaterThanOrEqual(lost("abortedCycles"));
    expect(aborted).toBeLessThanOrEqual(lost("abortedCycles") + lost("waitCycles"));
    return run;
  });
  expect(total(runs, "locks", "falseConflicts")).toBe(0);
  expect(total(runs, "locks", "abortedCycles")).toBeGreaterThan(0);
});
