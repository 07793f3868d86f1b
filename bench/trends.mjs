// Whether each paper's headline trend appears in the model. The figures are modelled, and the same in every run.
//
// Each experiment and its test come from the paper's description, and are not to be tuned to their result. "Faster" means
// by more than 5%, and "alike" within 10%. A figure on a random workload is the geometric mean over three seeds.
import { kindOf } from "../dist/analysis/execution/origin.js";
import { createSignaturePool } from "../dist/analysis/signatures/index.js";
import { simulate } from "../dist/analysis/transactions/index.js";
import { eigenBench } from "../dist/analysis/transactions/workload/eigenbench.js";
import { WRITE } from "../dist/runtime/backends/access.js";
import { geometricMean } from "./program.mjs";
import { LONG, alternating, like, ofLength, recurrence, stencil } from "./trend-workloads.mjs";

const SEEDS = [1, 2, 3];

const isFaster = (ratio) => ratio > 1.05;
const isAlike = (ratio) => ratio > 1 / 1.1 && ratio < 1.1;
const times = (ratio) => `${ratio.toFixed(2)}×`;
const percent = (share) => `${(100 * share).toFixed(1)}%`;

/** One thread does the work of all, under the real lock. */
const SERIAL = Symbol("serial");

const signature = (name, signatureConfig) => ({ signature: name, signatureConfig });
const of4Kbit = (name, config) => signature(name, { bits: 4096, ...config });

/** For each plan, one figure of its runs. */
function meansOf(figureOf, shape, plans) {
  const { threads = 15, loops = 128 } = shape;
  const bySeed = SEEDS.map((seed) => {
    const workload = eigenBench({ ...shape, seed });
    return plans.map((plan) => figureOf(plan === SERIAL
      ? simulate(eigenBench({ ...shape, seed, threads: 1, loops: threads * loops }))
      : simulate(workload, { ...plan, transactional: [0] })));
  });
  return plans.map((_, index) => geometricMean(bySeed.map((figures) => figures[index])));
}

/** The speed of each plan over that of the first. */
function speedUps(shape, ...plans) {
  const [base, ...others] = meansOf(({ cycles }) => cycles, shape, plans);
  return others.map((cycles) => base / cycles);
}

const speedUp = (test, shape, base, plan) => () => {
  const [ratio] = speedUps(shape, base, plan);
  return [times(ratio), test(ratio)];
};

/**
 * Orosa's thesis only watches its signatures, so a false positive stalls nothing. The threads take turns here, evenly out
 * of step, and each access is checked against the others' sets.
 */
function falsePositiveRate(shape, { signature: name, signatureConfig }) {
  const { programs } = eigenBench(shape);
  const pool = createSignaturePool(name, signatureConfig);
  const length = shape.hotReads + shape.hotWrites + 2;
  const open = new Map();
  let [checks, hits] = [0, 0];
  for (let turn = 0; turn < programs[0].ops.length; turn++) {
    programs.forEach(({ operands, origins }, thread) => {
      const at = turn - Math.floor((thread * length) / programs.length);
      if (at < 0) return;
      if (at % length === 0) return open.set(thread, { sets: pool.open(), lines: new Set() });
      const own = open.get(thread);
      if (at % length === length - 1) return open.delete(thread) && pool.close(own.sets);
      const [line, writes] = [operands[at] / 64, kindOf(origins[at]) === WRITE];
      for (const other of open.values()) {
        if (other === own || other.lines.has(line)) continue;
        checks++;
        if (other.sets.mayHaveWritten(line) || (writes && other.sets.mayHaveRead(line))) hits++;
      }
      own.sets[writes ? "insertWrite" : "insertRead"](line);
      own.lines.add(line);
    });
  }
  return hits / checks;
}

const fewerFalsePositives = (test, threads, base, plan) => () => {
  const [before, after] = [base, plan].map((each) => falsePositiveRate({ ...like(384, 7, { threads }), loops: 512 / threads }, each));
  return [`${percent(before)} to ${percent(after)}`, test(before / after)];
};

const speculation = (test, build, checkpointAccesses) => () => {
  const workload = build();
  const schemeConfig = { l1Bytes: "64K", l1Ways: 8, l3Bytes: "64M", l3Ways: 16 };
  const { cycles, barriers: [{ commits, aborts }] } = simulate(workload, { schemeConfig, speculative: [0], speculationConfig: { checkpointAccesses } });
  const ratio = simulate(workload, { schemeConfig }).cycles / cycles;
  return [`${times(ratio)}, ${percent(commits / (commits + aborts))} commit`, test(ratio)];
};

const UNIFIED_BLOOM = signature("multiset", { bits: 256, shared: 4, locality: "none" });
const byPriority = (readPriority) => signature("flexsig", { allocation: "asymmetric", readPriority, writePriority: 1 });
const CFM = { scheme: "cfm-tm" };
const LAZY = { scheme: "lazy-irrevocable" };

/** Each has a name, an experiment, the published trend, and a function that gives the figure and whether the trend appears. */
const TRENDS = [
  ["bloom", "parallel over regular; 160+160 accesses", "alike",
    speedUp(isAlike, ofLength(160, 160), of4Kbit("bloom", { layout: "regular" }), of4Kbit("bloom"))],
  ["bloom", "over serial; 20+20, then 320+320 accesses", "11×, then 1×", () => {
    const [short, long] = [20, 320].map((each) => speedUps(ofLength(each, each), SERIAL, of4Kbit("bloom"))[0]);
    return [`${times(short)}, then ${times(long)}`, isFaster(short / long)];
  }],
  ["interval", "over bloom; like Kmeans, runs of 64 lines", "alike or faster",
    speedUp((ratio) => isAlike(ratio) || isFaster(ratio), like(100, 49, { run: 64 }), signature("bloom"), signature("interval"))],
  ["interval", "over bloom; like Yada, runs of 3 lines", "alike or a little slower",
    speedUp((ratio) => ratio > 0.75 && ratio < 1.1, like(61, 38, { run: 3 }), signature("bloom"), signature("interval"))],
  ["ls-sig", "over bloom; long, no locality", "1.33×", speedUp(isFaster, LONG, of4Kbit("bloom"), of4Kbit("ls-sig", { radius: 5 }))],
  ["ls-sig", "over bloom; long, 50% locality", "1.41×", speedUp(isFaster, { ...LONG, spatial: 0.5 }, of4Kbit("bloom"), of4Kbit("ls-sig", { radius: 5 }))],
  ["multiset", "over bloom; 480+160 accesses", "faster", speedUp(isFaster, ofLength(480, 160), of4Kbit("bloom"), of4Kbit("multiset"))],
  ["asym", "better of a=5, 6 over multiset; the same", "no faster", () => {
    const best = Math.max(...speedUps(ofLength(480, 160), of4Kbit("multiset"), ...[5, 6].map((readArrays) => of4Kbit("asym", { readArrays }))));
    return [times(best), !isFaster(best)];
  }],
  ["flexsig", "false positives from bloom's; like Vacation, 2 threads", "38.1% to 0.5%", fewerFalsePositives(isFaster, 2, UNIFIED_BLOOM, signature("flexsig", { grouping: 2 }))],
  ["flexsig", "the same, 16 threads", "38.3% to 38.2%", fewerFalsePositives(isAlike, 16, UNIFIED_BLOOM, signature("flexsig"))],
  ["flexsig", "the same, 2 threads, from priorities 1:1 to 7:1", "under half", fewerFalsePositives((ratio) => ratio > 2, 2, byPriority(1), byPriority(7))],
  ["logtm-se", "over serial; short, contention 0.03, then 0.97", "falls, from at most 11×", () => {
    const [low, high] = [2 ** 17, 2 ** 10].map((hot) => speedUps({ hot }, SERIAL, {})[0]);
    return [`${times(low)}, then ${times(high)}`, isFaster(low / high)];
  }],
  ["cfm-tm", "over logtm-se; like Intruder", "over 1.4×", speedUp(isFaster, like(7, 3, { contention: 0.5 }), {}, CFM)],
  ["cfm-tm", "over logtm-se; like Vacation", "alike", speedUp(isAlike, like(20, 4), {}, CFM)],
  ["cfm-tm", "writes left to the signature; Vacation, Labyrinth", "few, about half", () => {
    const [small, large] = [like(20, 4), like(137, 91)].map((shape) => {
      const [before, after] = meansOf(({ locks: [{ logged }] }) => logged, shape, [{}, CFM]);
      return after / before;
    });
    return [`${percent(small)}, ${percent(large)}`, small < 0.25 && large > 0.25 && large < 0.75];
  }],
  ["irrevocable", "time over serial, without and with; like Labyrinth", "6×, at most 1.3×", () => {
    const small = signature("bloom", { bits: 256 });
    const [before, after] = speedUps(like(160, 223), SERIAL, small, { ...small, scheme: "irrevocable" }).map((ratio) => 1 / ratio);
    return [`${times(before)}, ${times(after)}`, before > 1.3 && after <= 1.3];
  }],
  ["lazy-irrevocable", "anticipation over none; like Genome's largest", "1.28×", speedUp(isFaster, like(507, 9), { ...LAZY, schemeConfig: { anticipation: false } }, LAZY)],
  ["lazy-irrevocable", "over serial; like Labyrinth", "does not scale", speedUp((ratio) => ratio < 2, like(139, 95), SERIAL, LAZY)],
  ["speculative barriers", "over barriers; half the threads work in turn", "faster, about 100% commit", speculation(isFaster, () => alternating(1000), 1000)],
  ["speculative barriers", "over barriers; Recurrence, N=2048", "faster, 50.7% commit", speculation(isFaster, () => recurrence(2048), 4)],
  ["speculative barriers", "over barriers; Stencil", "alike, 31.7% commit", speculation(isAlike, () => stencil(128, 32, 8, 10), 8)],
];

export function printTrends() {
  const print = (cells) => console.log(cells.map((cell, column) => cell.padEnd([22, 56, 27, 22, 0][column])).join(""));
  print(["Trends", "experiment", "published", "modelled", "appears"]);
  for (const [name, experiment, published, run] of TRENDS) {
    const [figure, appears] = run();
    print([name, experiment, published, figure, appears ? "yes" : "no"]);
  }
}
