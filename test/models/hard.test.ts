import { describe, expect, test } from "vitest";
import { hb } from "../../analysis/detectors/backends.js";
import { hard } from "../../analysis/detectors/hard/index.js";
import { recordedThreadOf, siteOf } from "../../analysis/execution/origin.js";
import { EventKind } from "../../runtime/trace/format.js";
import { TraceBuilder } from "./builder.js";
import { Oracle } from "./oracle.js";
import { BARRIER, LOCKS, forAllTraces } from "./random.js";
import { run } from "./run.js";

const [L, M] = LOCKS;
const [X, Y] = [0, 64];
const MAIN = 1;
const PAPER = { forkJoin: false };

function holding<Result>(trace: TraceBuilder, thread: number, locks: number[], work: () => Result): Result {
  for (const lock of locks) trace.lock(thread, lock);
  const result = work();
  for (const lock of locks) trace.unlock(thread, lock);
  return result;
}

const storeUnder = (trace: TraceBuilder, thread: number, locks: number[], offset = X) => holding(trace, thread, locks, () => trace.store(thread, offset));

function reap(trace: TraceBuilder, ...workers: number[]) {
  for (const worker of workers) {
    trace.finish(worker);
    trace.join(MAIN, worker);
  }
}

describe.each([["by default", {}], ["as in the paper", PAPER]])("%s", (_, machine) => {
  test("Figure 1: it finds a race that a lock ordered by luck", () => {
    const trace = new TraceBuilder();
    for (const worker of [2, 3]) trace.fork(MAIN, worker);
    const earlier = trace.store(2, X);
    storeUnder(trace, 2, [L], Y);
    storeUnder(trace, 3, [L], Y);
    const later = trace.store(3, X);
    expect(run(hb, trace).pairs).toEqual([]);
    expect(run(hard, trace, machine).found).toMatchObject([{ earlier, later, story: { kind: "lockset" } }]);
  });

  test("Figure 2: initialization and shared reads need no lock, and a later write does", () => {
    const trace = new TraceBuilder();
    trace.store(1, X);
    const earlier = trace.load(2, X);
    trace.load(3, X);
    expect(run(hard, trace, machine).pairs).toEqual([]);
    const later = storeUnder(trace, 1, [L]);
    expect(run(hard, trace, machine).pairs).toEqual([[earlier, later]]);
  });

  test("Figure 7: a barrier hands data over", () => {
    const trace = new TraceBuilder();
    trace.store(1, X);
    trace.barrier([1, 2], BARRIER);
    trace.load(2, X);
    trace.store(2, X);
    expect(run(hard, trace, machine)).toMatchObject({ pairs: [], statistics: { "barrier resets": 1 } });
    expect(run(hard, trace, { ...machine, barrierReset: false }).pairs).toHaveLength(1);
  });

  test("a thread that is slow to leave a barrier erases nothing", () => {
    const trace = new TraceBuilder();
    trace.load(2, X);
    for (const thread of [1, 2]) trace.release(thread, BARRIER, "barrier");
    trace.acquire(1, BARRIER, "barrier");
    const earlier = trace.store(1, X);
    trace.acquire(2, BARRIER, "barrier");
    const later = trace.load(2, X);
    expect(run(hard, trace, machine).pairs).toEqual([[earlier, later]]);
  });
});

describe("forks and joins", () => {
  test("filling a buffer, locking it in workers and reading it after they exit is clean, round after round", () => {
    const trace = new TraceBuilder();
    const results = [[2, 3], [4, 5]].map((workers) => {
      trace.store(MAIN, X);
      for (const worker of workers) trace.fork(MAIN, worker);
      for (const thread of [MAIN, ...workers, ...workers]) storeUnder(trace, thread, [L]);
      reap(trace, ...workers);
      return trace.load(MAIN, X);
    });
    expect(run(hard, trace).pairs).toEqual([]);
    expect(run(hard, trace, PAPER).pairs[0][1]).toBe(results[0]);
  });

  test("a read before the last worker is joined is reported", () => {
    const trace = new TraceBuilder();
    for (const worker of [2, 3]) trace.fork(MAIN, worker);
    storeUnder(trace, 2, [L]);
    const earlier = storeUnder(trace, 3, [L]);
    reap(trace, 2);
    const later = trace.load(MAIN, X);
    expect(run(hard, trace).pairs).toEqual([[earlier, later]]);
  });

  test("the first worker's locks count, and the start of the second hides nothing", () => {
    const trace = new TraceBuilder();
    trace.store(MAIN, X);
    trace.fork(MAIN, 2);
    const earlier = storeUnder(trace, 2, [L]);
    trace.fork(MAIN, 3);
    const later = storeUnder(trace, 3, [M]);
    expect(run(hard, trace).pairs).toEqual([[earlier, later]]);
  });
});

test("one forgotten lock is blamed, and the accesses that keep to the lock are not", () => {
  const trace = new TraceBuilder();
  for (const thread of [1, 2]) storeUnder(trace, thread, [L]);
  const forgetful = trace.store(1, X);
  for (const thread of [2, 1, 2]) storeUnder(trace, thread, [L]);
  const { pairs, statistics } = run(hard, trace);
  expect(pairs.map((pair) => pair.includes(forgetful))).toEqual([true, true, true]);
  expect(statistics.alarms).toBe(4);
});

test("neighbours under different locks share a candidate set, unless the grain is finer", () => {
  const trace = new TraceBuilder();
  for (const thread of [1, 2]) for (const [lock, offset] of [[L, 0], [M, 4]]) storeUnder(trace, thread, [lock], offset);
  expect(run(hard, trace).found[0].story?.notes.join()).toContain("false sharing");
  expect(run(hard, trace, { grainBytes: 4 }).pairs).toEqual([]);
  expect(() => run(hard, trace, { grainBytes: 12 })).toThrow("grainBytes must be a power of two");
});

test("a line that leaves the chip loses its candidate set", () => {
  const trace = new TraceBuilder();
  for (const thread of [1, 2]) storeUnder(trace, thread, [L]);
  trace.load(2, Y);
  trace.store(1, X);
  expect(run(hard, trace).pairs).toHaveLength(1);
  expect(run(hard, trace, { l1Bytes: 32, l1Ways: 1, l3Bytes: 32, l3Ways: 1 })).toMatchObject({ pairs: [], statistics: { "candidate sets displaced": 1 } });
});

test("Figure 6: a read that changes the set of a shared line is broadcast", () => {
  const trace = new TraceBuilder();
  trace.load(1, X);
  for (const locks of [[L, M], [L, M], [L]]) holding(trace, 2, locks, () => trace.load(2, X));
  expect(run(hard, trace).statistics.broadcasts).toBe(2);
});

describe("Bloom vectors", () => {
  test("locks 1 KiB apart collide in 16 bits, and not in 32", () => {
    const trace = new TraceBuilder();
    for (const [thread, lock] of [[1, L], [2, L], [1, L + 1024]]) storeUnder(trace, thread, [lock]);
    expect(run(hard, trace).pairs).toEqual([]);
    expect(run(hard, trace, { vectorBits: 32 }).pairs).toHaveLength(1);
  });

  test.each([[3, 0], [4, 1]])("of %i locks that share a bit, the last is still held: %i alarms", (count, alarms) => {
    const trace = new TraceBuilder();
    const others = [4, 8, 12].slice(0, count - 1).map((offset) => L + offset);
    storeUnder(trace, 1, [L]);
    holding(trace, 2, [L], () => [holding(trace, 2, others, () => undefined), trace.store(2, X)]);
    expect(run(hard, trace).statistics).toMatchObject({ alarms, "saturated counters": alarms });
  });

  test.each([[1, 0.0039], [2, 0.037], [3, 0.111]])("a set of %i locks hides a race with probability %f", (count, published) => {
    const TRIALS = 6000;
    let seed = count;
    const random = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) >>> 24;
    const trace = new TraceBuilder(2 ** 18);
    for (let trial = 0; trial < TRIALS; trial++) {
      const [stranger, ...guards] = Array.from({ length: count + 1 }, (_, index) => 1024 * index + 4 * random());
      const offset = 4096 + 32 * trial;
      trace.store(1, offset);
      storeUnder(trace, 2, guards, offset);
      storeUnder(trace, 1, [stranger], offset);
    }
    const missed = 1 - Number(run(hard, trace).statistics.alarms) / TRIALS;
    expect(Math.abs(missed - published)).toBeLessThan(3 * Math.sqrt((published * (1 - published)) / TRIALS));
  });
});

/** The accesses at which a lockset with real sets and no cache raises an alarm. It recomputes each from the history. */
function exactAlarms(trace: TraceBuilder, grain: number, forkJoin: boolean): number[] {
  const order = new Oracle(trace, ({ kind }) => kind === EventKind.Send || kind === EventKind.Receive);
  const held: Record<number, number[]> = {};
  const segments: Record<number, number> = {};
  const known: Record<number, number> = {};
  type Past = { site: number; thread: number; writes: boolean; locks: number[]; phase: number; segment: number };
  const variables = new Map<number, { initializer?: number; history: Past[] }>();
  const alarms: number[] = [];
  const releases: number[] = [];
  let phase = 0;
  for (const { kind, purpose, thread, offset, size, site, writes, targetOffset } of trace.events) {
    const keysFrom = (start: number) => [...new Set(Array.from({ length: size }, (_, index) => Math.floor((start + index) / grain)))];
    if (kind === EventKind.Acquire && purpose === "lock") held[thread] = [...(held[thread] ?? []), offset];
    if (kind === EventKind.Release && purpose === "lock") held[thread] = held[thread].filter((lock) => lock !== offset);
    if (kind === EventKind.Acquire && purpose === "barrier") phase++;
    if (kind === EventKind.Clear || kind === EventKind.Copy) for (const key of keysFrom(kind === EventKind.Copy ? targetOffset : offset)) variables.delete(key);
    if ([EventKind.Send, EventKind.Fork, EventKind.Finish].includes(kind)) releases.push(site);
    if (kind !== EventKind.Access) continue;
    const heard = releases.filter((release) => order.isOrdered(release, site)).length;
    if (heard !== known[thread]) [known[thread], segments[thread]] = [heard, site];
    const now: Past = { site, thread, writes, locks: held[thread] ?? [], phase, segment: segments[thread] };
    for (const key of keysFrom(offset)) {
      const variable = variables.get(key) ?? { initializer: thread, history: [] };
      variables.set(key, variable);
      if (variable.initializer !== thread) variable.initializer = undefined;
      const isOver = (past: Past) => past.phase < phase || (forkJoin && past.segment !== now.segment && order.isOrdered(past.site, site));
      if (variable.history.every(isOver)) variable.history = [];
      // The initializer's accesses make the variable shared, and nothing else.
      variable.history.push(variable.initializer === thread ? { ...now, writes: false, locks: LOCKS } : now);
      const { history } = variable;
      const isShared = history.some((past) => past.thread !== thread);
      if (isShared && history.some((past) => past.writes) && !LOCKS.some((lock) => history.every((past) => past.locks.includes(lock)))) alarms.push(site);
    }
  }
  return alarms;
}

describe.each([true, false])("against an exact lockset, with forkJoin=%s", (forkJoin) => {
  const SHAPE = { lock: 8, message: 2, clear: 1, copy: 1, steps: 120 };

  test("with room, and locks that do not collide, it raises as many alarms", () => {
    let total = 0;
    forAllTraces(SHAPE, (trace) => {
      const exact = exactAlarms(trace, 32, forkJoin);
      expect(run(hard, trace, { forkJoin, l1Bytes: 1024, l3Bytes: "4K" }).statistics.alarms).toBe(exact.length);
      total += exact.length;
    }, 80);
    expect(total).toBeGreaterThan(100);
  });

  test.each([4, 32])("with tiny caches and vectors, and a grain of %i, it reports a subset", (grainBytes) => {
    let [reported, displaced] = [0, 0];
    forAllTraces({ ...SHAPE, threads: 4 }, (trace) => {
      const exact = exactAlarms(trace, grainBytes, forkJoin);
      const { found, statistics } = run(hard, trace, { forkJoin, grainBytes, vectorBits: 8, cores: 2, l1Bytes: 32, l1Ways: 1, l3Bytes: 96, l3Ways: 3 });
      expect(found.filter(({ later }) => !exact.includes(later))).toEqual([]);
      for (const { story } of found) {
        const sites = story!.steps.map(({ origin }) => siteOf(origin));
        expect(sites).toEqual(sites.toSorted((a, b) => a - b));
        expect(new Set(story!.steps.map(({ origin }) => recordedThreadOf(origin))).size).toBeGreaterThan(1);
      }
      reported += found.length;
      displaced += Number(statistics["candidate sets displaced"]);
    }, 80);
    expect(Math.min(reported, displaced)).toBeGreaterThan(30);
  });
});
