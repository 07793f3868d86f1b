// The papers' worked examples, and the engine's own rules, on workloads small enough to follow by hand.
import { describe, expect, test } from "vitest";
import { createSignaturePool } from "../../analysis/signatures/index.js";
import { ACTIVITIES, simulate } from "../../analysis/transactions/index.js";
import { WorkloadBuilder } from "../../analysis/transactions/workload/builder.js";
import { observe } from "./history.js";
import { FLAT, written } from "./workloads.js";

const run = (scripts, { schemeConfig, ...plan } = {}) => observe(written(...scripts), { transactional: [0], ...plan, schemeConfig: { ...FLAT, ...schemeConfig } });
const fates = ({ ended }) => ended.map(({ thread, isAborted }) => `${thread} ${isAborted ? "aborts" : "commits"}`);
const reads = (from, count, stride = 1) => Array.from({ length: count }, (_, index) => `r${from + index * stride}`).join(" ");

function spent({ timeline }, thread) {
  const sums = {};
  timeline.threads[thread].forEach((cycles, at) => cycles > 0 && (sums[ACTIVITIES[at % 5]] = (sums[ACTIVITIES[at % 5]] ?? 0) + cycles));
  return sums;
}

/** The default L1 has this many sets. */
const SETS = 128;

describe("real locks and barriers", () => {
  test("sections take turns, and the wait is charged to the lock", () => {
    const figures = run(["[ +100 ]", "[ +100 ] +7"], { transactional: [] });
    expect(figures).toMatchObject({ cycles: 211, waivers: 0 });
    expect(figures.locks[0]).toMatchObject({ waitCycles: 102, commits: 0 });
    expect(spent(figures, 1)).toEqual({ waiting: 102, holding: 102, running: 7 });
  });

  test("a barrier waits for the last arrival", () => {
    expect(run(["+100 | +5", "| +50"])).toMatchObject({ cycles: 152, barriers: [{ waitCycles: 100 }] });
  });

  test("a thread does not exist before the signal that starts it", () => {
    expect(spent(run(["+100 !", "? +10"]), 1)).toEqual({ running: 10 });
  });

  test("threads share the cores that there are", () => {
    expect(run(Array(6).fill("+100"), { schemeConfig: { cores: 2 } }).cycles).toBe(300);
  });

  test("a recorded dependency is waived before mutual exclusion", () => {
    const figures = run(["+10 [ w1 ! ]", "[ ? w1 ]"], { transactional: [] });
    expect(figures.waivers).toBe(1);
    expect(figures.history.at(-1).thread).toBe(0);
  });

  test("thousands of tasks have a bounded timeline", () => {
    const builder = new WorkloadBuilder();
    const lock = builder.addLock();
    for (let task = 1; task <= 5000; task++) {
      builder.await(task, builder.signal(0));
      builder.lock(task, lock);
      builder.access(task, 64 * task, 4, true);
      builder.unlock(task, lock);
    }
    const { locks, timeline } = simulate(builder.finish(), { transactional: [lock], signature: "flexsig", signatureConfig: { filters: 4 } });
    expect(locks[0].commits).toBe(5000);
    expect(timeline.slices).toBeLessThanOrEqual(12);
  });
});

describe("sections as transactions", () => {
  test("disjoint ones run side by side", () => {
    expect(run(["[ w1 +100 ]", "[ w2 +100 ]"])).toMatchObject({ cycles: 104, locks: { 0: { commits: 2, waitCycles: 0, trueConflicts: 0 } } });
  });

  test("nested locks are flattened", () => {
    expect(run(["[ [1 w1 ]1 ]"]).locks.map(({ commits }) => commits)).toEqual([1, 0, 0]);
  });

  test("one that synchronizes takes the real lock, and shuts out the transactions", () => {
    expect(run(["[ +100 ! ]", "+1 [ w2 ]", "?"]).locks[0]).toMatchObject({ fallbacks: 1, commits: 1, waitCycles: 101 });
  });

  test("a signal that nobody awaits is no synchronization", () => {
    expect(run(["[ w1 ! ]"]).locks[0]).toMatchObject({ fallbacks: 0, commits: 1 });
  });

  test("a long stall is one event", () => {
    const { locks } = run(["[ w1 r2 ]", "+1 [ r1 ]"], { schemeConfig: { memoryCycles: 1e9 } });
    expect(locks[0]).toMatchObject({ stalls: 1, trueConflicts: 1 });
    expect(locks[0].waitCycles).toBeGreaterThan(1e9);
  });

  test("a signature's false conflict is told from a true one", () => {
    const scripts = ["[ w10 w20 +50 ]", "+10 [ r15 ]"];
    expect(run(scripts, { signature: "interval", signatureConfig: { intervals: 1 } }).locks[0]).toMatchObject({ falseConflicts: 1, trueConflicts: 0 });
    expect(run(scripts).locks[0]).toMatchObject({ falseConflicts: 0, stalls: 0 });
  });

  test("bad settings are refused by name", () => {
    expect(() => run(["r1"], { scheme: "tcc" })).toThrow('unknown scheme "tcc": use one of logtm-se, cfm-tm, irrevocable, lazy-irrevocable');
    expect(() => run(["r1"], { scheme: "cfm-tm", schemeConfig: { mnw: 4 } })).toThrow("mnw must leave one of the 4 ways");
    expect(() => run(["r1"], { speculationConfig: { budget: 0 } })).toThrow("budget must be a whole number");
  });
});

describe("logtm-se and cfm-tm", () => {
  test("the younger of two that wait for each other aborts", () => {
    const figures = run(["[ r1 +20 r2 ]", "+2 [ w2 w1 ]"]);
    expect(fates(figures)).toEqual(["1 aborts", "0 commits", "1 commits"]);
    expect(figures.locks[0]).toMatchObject({ stalls: 2, trueConflicts: 2 });
  });

  test("an access outside any transaction waits for one", () => {
    expect(run(["[ w1 +20 ]", "+5 r1"]).history.at(-1)).toMatchObject({ thread: 1, at: 5 });
  });

  test("the logs of many cores do not evict each other", () => {
    const scripts = Array.from({ length: 16 }, (_, thread) => Array(10).fill(`[ w${thread + 1} ]`).join(" "));
    // The lock's line, the data and the log each come from memory once.
    expect(run(scripts, { schemeConfig: { memoryCycles: 1000 } }).cycles).toBeLessThan(4000);
  });

  test("of two written lines in a set, one is pinned and one logged", () => {
    expect(run([`[ w1 w${1 + SETS} ]`], { scheme: "cfm-tm" }).locks[0].logged).toBe(1);
    expect(run(["[ w1 w2 ]"], { scheme: "cfm-tm" }).locks[0].logged).toBe(0);
    expect(run(["[ w1 w2 ]"]).locks[0].logged).toBe(2);
  });

  test("a pinned line outlasts a sweep of its set", () => {
    const missesOf = (scheme) => Math.floor(run([`[ w1 ${reads(1 + SETS, 8, SETS)} r1 ]`], { scheme, schemeConfig: { l3Cycles: 1000 } }).cycles / 1000);
    expect([missesOf("logtm-se"), missesOf("cfm-tm")]).toEqual([1, 0]);
  });
});

describe("irrevocable", () => {
  const plan = { scheme: "irrevocable", signature: "interval", signatureConfig: { intervals: 1 } };

  test.each([["bloom", 16], ["multiset", 32]])("%s of 128 bits saturates at %i insertions that it did not already report", (signature, threshold) => {
    const signatureConfig = { bits: 64 };
    const sets = createSignaturePool(signature, signatureConfig).open();
    let lines = 0;
    for (let counted = 0; counted < threshold; lines++) if (!sets.insertRead(lines)) counted++;
    const irrevocableAfter = (count) => run([`[ ${reads(0, count)} ]`], { ...plan, signature, signatureConfig }).locks[0].irrevocable;
    expect([lines - 1, lines].map(irrevocableAfter)).toEqual([0, 1]);
  });

  test("of two that saturate together, one waits for the other's commit", () => {
    const figures = run([`[ ${reads(0, 16)} +100 ]`, `[ ${reads(100, 16)} +100 ]`], plan);
    expect(figures.locks[0]).toMatchObject({ irrevocable: 2, aborts: 0, waitCycles: 101 });
  });

  test("it aborts an older transaction that is in its way", () => {
    expect(fates(run(["[ w50 +200 ]", `+1 [ ${reads(0, 16)} r50 ]`], plan))).toEqual(["0 aborts", "1 commits", "0 commits"]);
  });

  test("one that it keeps aborting does not sleep through the run", () => {
    const { cycles, ended } = run([Array(40).fill(`[ w50 ${reads(0, 16)} +2000 ]`).join(" "), "+100 [ r50 ]"], { ...plan, schemeConfig: { backOffCycles: 1 } });
    expect(ended.filter(({ isAborted }) => isAborted).length).toBeGreaterThan(25);
    expect(cycles).toBeLessThan(42 * 2020);
  });

  test("a small transaction commits beside it, but not with exclusion", () => {
    const scripts = [`[ ${reads(0, 16)} +100 ]`, "+30 [ r50 ]"];
    expect(fates(run(scripts, plan))).toEqual(["1 commits", "0 commits"]);
    expect(fates(run(scripts, { ...plan, schemeConfig: { exclusion: true } }))).toEqual(["0 commits", "1 commits"]);
  });
});

describe("lazy-irrevocable", () => {
  const overflow = reads(1, 5, SETS);
  const plan = { scheme: "lazy-irrevocable", schemeConfig: { retries: 1 } };

  test.each([[false, 5], [true, 4]])("five lines of one set, with anticipation %s, abort %i times", (anticipation, aborts) => {
    expect(run([`[ ${overflow} ]`], { ...plan, schemeConfig: { anticipation } }).locks[0]).toMatchObject({ aborts, commits: 1, irrevocable: 1 });
  });

  test("one that reads the irrevocable transaction's write commits second", () => {
    expect(fates(run([`[ ${overflow} w2 +100 ]`, "+20 [ r2 ]"], plan))).toEqual(["0 commits", "1 commits"]);
  });

  test("an irrevocable read aborts a writer that waits to commit", () => {
    expect(fates(run([`[ ${overflow} +100 r2 ]`, "+20 [ w2 ]"], plan))).toEqual(["1 aborts", "0 commits", "1 commits"]);
  });

  test("the requester wins", () => {
    expect(fates(run(["[ r2 +100 ]", "+20 [ w2 ]"], { scheme: plan.scheme }))[0]).toBe("0 aborts");
  });
});

describe("speculative barriers", () => {
  const plan = { speculative: [0] };
  /** Recurrence with N=8, and a line for each element. */
  const update = (t, ...elements) => elements.map((element) => `r${element} r${t} w${element}`).join(" ");
  const recurrence = (first, second) => [`+${first} ${update(0, 1, 2, 3, 4)} | ${update(1, 2, 3, 4, 5)}`, `+${second} ${update(0, 5, 6, 7)} | ${update(1, 6, 7)}`];

  test("Recurrence commits if the dependencies are met in time", () => {
    expect(fates(run(recurrence(1, 1), plan))).toEqual(["1 commits"]);
    expect(fates(run(recurrence(1, 10), plan))).toEqual(["0 commits"]);
  });

  test("it aborts if speculation is first at w[5], or at w[1]", () => {
    expect(fates(run(recurrence(1, 100), plan))[0]).toBe("0 aborts");
    expect(fates(run(recurrence(100, 1), plan))[0]).toBe("1 aborts");
  });

  test("it gets as far as its budget of checkpoints", () => {
    const speculated = (budget) => spent(run(["+500 |", "| +400"], { ...plan, speculationConfig: { budget, checkpointAccesses: 10 } }), 1).speculating;
    // The commit takes one more cycle.
    expect([speculated(1), speculated(4)]).toEqual([11, 41]);
  });

  test("the end of a transaction is a checkpoint", () => {
    const { history } = run(["+500 |", "| [ w1 ] [ w2 ] [ w3 ]"], { ...plan, speculationConfig: { budget: 2 } });
    expect(history.filter(({ attempt }) => attempt?.isSpeculative)).toHaveLength(2);
  });

  test("aborts lower the budget for good, and then the thread waits", () => {
    const { barriers, history } = run(["+500 | +500 |", `| ${reads(1, 5, SETS)} | +400`], { ...plan, speculationConfig: { checkpointAccesses: 10 } });
    expect(barriers[0]).toMatchObject({ aborts: 8, overflows: 8, commits: 1 });
    expect(history.filter(({ attempt }) => attempt?.isSpeculative)).toHaveLength(10);
  });

  test("it aborts an ordinary transaction, but with SB-stalls waits for it", () => {
    const scripts = ["[ w1 +100 ] |", "+10 | r1"];
    expect(fates(run(scripts, plan))[0]).toBe("0 aborts");
    expect(fates(run(scripts, { ...plan, speculationConfig: { speculativeStalls: true } }))).toEqual(["0 commits", "1 commits"]);
  });

  test("it gives its core to a party that has none", () => {
    const figures = run(["| w1", "+20 ! +50 |", "? +5 |"], { ...plan, schemeConfig: { cores: 2 } });
    expect(fates(figures)[0]).toBe("0 aborts");
    expect(figures.waivers).toBe(0);
  });
});
