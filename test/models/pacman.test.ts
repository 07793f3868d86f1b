import { afterEach, expect, test, vi } from "vitest";
import { Bus } from "../../analysis/detectors/pacman/bus.js";
import { pacman } from "../../analysis/detectors/pacman/index.js";
import { Action } from "../../analysis/detectors/pacman/step.js";
import { siteOf } from "../../analysis/execution/origin.js";
import { EventKind } from "../../runtime/trace/format.js";
import { TraceBuilder } from "./builder.js";
import { Oracle } from "./oracle.js";
import { LOCKS, forAllTraces } from "./random.js";
import { run } from "./run.js";

const [X, Y, FLAG] = [0, 64, 0x9000];
const [L0, L1] = LOCKS;
const SMALL = { l1Bytes: "1K", l2Bytes: "4K", l3Bytes: "16K" };
const TINY = { l1Bytes: 64, l1Ways: 1, l2Bytes: 128, l2Ways: 2, l3Bytes: 512, l3Ways: 2 };
const { perform } = Bus.prototype;

afterEach(() => void vi.restoreAllMocks());

/** Also gives the sites of the accesses, locks and unlocks in the order in which the machine made them. */
function play(trace: TraceBuilder, parameters = {}) {
  const order: number[] = [];
  vi.spyOn(Bus.prototype, "perform").mockImplementation(function (this: Bus, step) {
    const isMade = perform.call(this, step);
    if (isMade && step.action <= Action.Unlock) order.push(siteOf(step.origin));
    return isMade;
  });
  return { ...run(pacman, trace, { ...SMALL, ...parameters }), order };
}

test("Figure 1: the write of null, and what follows it, waits for the unlock", () => {
  const t = new TraceBuilder();
  const [lock, check, write, next, use, unlock] = [t.lock(1, L0), t.load(1, X), t.store(2, X), t.store(2, Y), t.load(1, X), t.unlock(1, L0)];
  const { order, found, statistics, cycles } = play(t);
  expect(order).toEqual([lock, check, use, unlock, write, next]);
  expect(found).toMatchObject([{ earlier: check, later: write, story: { kind: "stall" } }]);
  expect(statistics).toMatchObject({ "Nacks of races": 1, "events delayed": 2, "admitted by the watchdog": 0 });
  // Two hits while it waits, its retry, and the notice of an unlock that hit.
  expect(cycles!.total - cycles!.baseline).toBe(2 + 2 + 30 + 30);
});

test("Figure 2: an access that comes before the section's first goes ahead", () => {
  const t = new TraceBuilder();
  const sites = [t.lock(1, L0), t.store(2, X), t.load(1, X), t.unlock(1, L0)];
  expect(play(t)).toMatchObject({ order: sites, found: [] });
});

test.each([
  ["dirty", (t) => t.store(1, X), {}],
  ["shared", (t) => (t.load(1, X), t.load(2, X)), {}],
  ["on a core that both threads use", (t) => t.store(1, X), { cores: 1 }],
])("Figure 4: a line that was already %s is protected", (_, warm, machine) => {
  const t = new TraceBuilder();
  warm(t);
  t.lock(1, L0);
  const race = [t.load(1, X), t.store(2, X)];
  t.unlock(1, L0);
  expect(play(t, machine).pairs).toEqual([race]);
});

test("a line that was used unseen and then displaced is protected", () => {
  const t = new TraceBuilder();
  t.store(1, X);
  t.lock(1, L0);
  const read = t.load(1, X);
  for (const line of [2, 3]) t.load(1, 64 * line);
  const write = t.store(2, X);
  t.unlock(1, L0);
  expect(play(t, TINY).pairs).toEqual([[read, write]]);
});

test("Figure 5a: a cycle is broken by admitting either thread", () => {
  const t = new TraceBuilder();
  t.lock(1, L0);
  t.lock(2, L1);
  const [x1, y2, y1, x2] = [t.store(1, X), t.store(2, Y), t.store(1, Y), t.store(2, X)];
  t.unlock(1, L0);
  t.unlock(2, L1);
  const admitted = [1, 2, 3, 4, 5, 6].map((seed) => {
    const { order, pairs, statistics } = play(t, { seed });
    expect(pairs.slice(0, 2)).toEqual([[y2, y1], [x1, x2]]);
    expect(statistics).toMatchObject({ "stall cycles broken": 1, "admitted by the watchdog": 0 });
    return order[4];
  });
  expect(new Set(admitted)).toEqual(new Set([y1, x2]));
});

test("Figure 5b: the thread that holds the wanted lock is admitted", () => {
  const t = new TraceBuilder();
  const sites = [t.lock(1, L0), t.lock(2, L1), t.store(1, X), t.store(2, X), t.unlock(2, L1), t.lock(1, L1), t.unlock(1, L1), t.unlock(1, L0)];
  expect(play(t)).toMatchObject({ order: sites, pairs: [sites.slice(2, 4)], statistics: { "stall cycles broken": 1 } });
});

test("Figure 7: the watchdog admits the write for which a section spins", () => {
  const t = new TraceBuilder();
  const sites = [t.lock(1, L0), t.atomic(1, "load", FLAG), t.atomic(2, "store", FLAG, 1), t.atomic(1, "load", FLAG), t.unlock(1, L0)];
  expect(play(t)).toMatchObject({ order: sites, found: [], statistics: { "admitted by the watchdog": 1, "Nacks of synchronized accesses": 1 } });
});

test.each([
  ["Nacks of read after read", (t) => (t.load(1, X), t.load(2, X)), {}],
  ["Nacks of false sharing", (t) => (t.store(1, X, 1), t.store(2, X + 1, 1)), {}],
  ["Nacks of lock contention", (t) => (t.lock(1, L1), t.store(1, X), t.unlock(1, L1), t.lock(2, L1), t.store(2, X), t.unlock(2, L1)), {}],
  ["Nacks of synchronized accesses", (t) => (t.store(1, X), t.message(1, 2), t.store(2, X)), {}],
  ["false positives from cache state", (t) => t.store(2, Y), {}],
  ["false positives from aliasing", (t) => [2, 3, 4, 5, 6, 7].map((line) => t.load(1, 64 * line)) && t.store(2, X), { signatureBits: 2, hashes: 1 }],
])("%s are counted and not reported", (label, body, machine) => {
  const t = new TraceBuilder();
  t.store(1, Y);
  t.lock(1, L0);
  body(t);
  t.unlock(1, L0);
  const { found, statistics } = play(t, machine);
  expect(found).toEqual([]);
  expect(Object.entries(statistics).filter(([name, count]) => /^(Nacks|false)/.test(name) && count !== 0)).toEqual([[label, 1]]);
});

test("spinning on a hand-made lock is contention, and breaks no section", () => {
  const t = new TraceBuilder();
  t.atomic(1, "exchange", L0, 1);
  for (let turn = 0; turn < 3; turn++) t.atomic(2, "exchange", L0, 1);
  for (const thread of [1, 2]) {
    if (thread === 2) t.atomic(2, "exchange", L0, 1);
    t.store(thread, X);
    t.atomic(thread, "exchange", L0, 0);
  }
  expect(play(t)).toMatchObject({ found: [], statistics: { "critical sections": 2, "Nacks of lock contention": 1, "stall cycles broken": 0, "admitted by the watchdog": 0 } });
});

test("a race is found behind a harmless Nack, and when the section writes during the stall", () => {
  const t = new TraceBuilder();
  t.lock(1, L0);
  const [read, otherRead, otherWrite, write] = [t.load(1, X), t.load(2, X), t.store(2, X), t.store(1, X)];
  t.unlock(1, L0);
  expect(play(t).pairs).toEqual([[read, otherWrite], [write, otherRead]]);
});

test("memory that is reused during a stall is no race", () => {
  const t = new TraceBuilder();
  t.lock(1, L0);
  t.store(1, Y);
  t.store(2, Y + 8);
  t.store(2, X);
  t.clear(1, X, 128);
  t.store(1, Y + 8);
  t.lock(3, L1);
  t.store(3, X);
  t.unlock(1, L0);
  t.unlock(3, L1);
  expect(play(t).found).toEqual([]);
});

test("the queue is bounded, and drains though the section never ends", () => {
  const t = new TraceBuilder();
  const sites = [t.lock(1, L0), t.store(1, X), t.store(1, Y), t.store(2, X), ...Array.from({ length: 50 }, () => t.load(2, 128)), t.store(2, Y)];
  expect(play(t, { queue: 10 })).toMatchObject({ order: sites, statistics: { "most events waiting": 11, "admitted by the watchdog": 2 } });
});

test("a section that finds the table full is unprotected", () => {
  const t = new TraceBuilder();
  for (const thread of [1, 2]) t.lock(thread, LOCKS[thread]);
  for (const thread of [2, 3]) t.store(thread, X);
  expect(play(t, { rows: 1 })).toMatchObject({ found: [], statistics: { "sections that found no row": 1 } });
  expect(play(t).found).toHaveLength(1);
});

/** The races in which the later access of `order` comes inside the open section that made the earlier. */
function intrusions(oracle: Oracle, order: number[]): number[][] {
  const sections = new Map<number, { depth: number; accesses: number[] }>();
  return order.flatMap((site) => {
    const event = oracle.eventAt(site);
    const own = sections.get(event.thread) ?? { depth: 0, accesses: [] };
    sections.set(event.thread, own);
    if (!oracle.accesses.includes(event)) {
      own.depth += event.kind === EventKind.Acquire ? 1 : -1;
      if (own.depth === 0) own.accesses = [];
      return [];
    }
    if (own.depth > 0) own.accesses.push(site);
    return [...sections.values()].flatMap(({ accesses }) => accesses.filter((other) => oracle.isRace(other, site) || oracle.isRace(site, other)).map((other) => [other, site]));
  });
}

test.each([
  ["roomy caches", {}],
  ["tiny caches and signatures", { ...TINY, signatureBits: 16, hashes: 2 }],
  ["two cores and a short queue", { ...TINY, cores: 2, queue: 12 }],
])("every asymmetric race is stalled, and every finding is a race, with %s", (_, machine) => {
  const seen = { findings: 0, prevented: 0, admitted: 0, displacements: 0 };
  forAllTraces({ steps: 50, lines: 3, bytes: 8, atomicData: 1, message: 1, flag: 1, unlock: 7 }, (trace) => {
    const oracle = new Oracle(trace);
    const { order, pairs, statistics } = play(trace, machine);
    const recorded = trace.events.filter((event) => oracle.accesses.includes(event) || event.purpose === "lock").map(({ site }) => site);
    expect(order.toSorted((a, b) => a - b)).toEqual(recorded);
    expect(order.filter((site, at) => order.slice(at + 1).some((later) => later < site && oracle.isOrdered(later, site)))).toEqual([]);
    expect(pairs.filter(([a, b]) => !oracle.isRace(a, b) && !oracle.isRace(b, a))).toEqual([]);
    const admitted = Number(statistics["stall cycles broken"]) + Number(statistics["admitted by the watchdog"]);
    if (admitted === 0) expect(intrusions(oracle, order)).toEqual([]);
    if (admitted === 0) seen.prevented += intrusions(oracle, recorded).length;
    seen.findings += pairs.length;
    seen.admitted += admitted;
    seen.displacements += Number(statistics["displacements in sections"]);
  });
  expect(Math.min(seen.findings, seen.prevented, seen.admitted)).toBeGreaterThan(10);
  expect(seen.displacements > 0).toBe("l1Ways" in machine);
});
