import { describe, expect, test } from "vitest";
import { hb } from "../../analysis/detectors/backends.js";
import { racesmm } from "../../analysis/detectors/racesmm/index.js";
import { TraceBuilder } from "./builder.js";
import { Oracle } from "./oracle.js";
import { LOCKS, forAllTraces } from "./random.js";
import { firstRaces, run } from "./run.js";

const [X, Y] = [0, 4];
const SMALL_CACHES = { l1Bytes: 128, l1Ways: 2, l2Bytes: 256, l2Ways: 2, l3Bytes: 512, l3Ways: 2 };
const ONE_SET = { ahbEntries: 2, ahbWays: 2 };

/** Threads 1 and 2 have read the last word of the first line, which sets its shared bit. */
function withSharedLine() {
  const trace = new TraceBuilder();
  trace.load(1, 60);
  trace.load(2, 60);
  return trace;
}

test("Figure 1: a write between two unsynchronized reads races with both", () => {
  const trace = withSharedLine();
  const [check, reset, use] = [trace.load(1, X, 8), trace.store(2, X, 8), trace.load(1, X, 8)];
  expect(run(racesmm, trace).pairs).toEqual([[check, reset], [reset, use]]);
});

test("Figure 1 under a lock is clean, and costs something", () => {
  const trace = withSharedLine();
  for (const thread of [1, 2, 1]) {
    trace.lock(thread, LOCKS[0]);
    trace[thread === 1 ? "load" : "store"](thread, X);
    trace.unlock(thread, LOCKS[0]);
  }
  const { found, cycles, statistics } = run(racesmm, trace);
  expect(found).toEqual([]);
  expect(statistics).toMatchObject({ "write broadcasts": 1, "vector clock accesses": 6 });
  expect(cycles.total).toBeGreaterThan(cycles.baseline);
});

describe("the shared bit", () => {
  test("comes too late for the access before the first downgrade", () => {
    const trace = new TraceBuilder();
    const [first, second, third] = [trace.store(1, X), trace.store(2, X), trace.store(1, X)];
    expect(run(racesmm, trace).pairs).toEqual([[second, third]]);
    expect(run(racesmm, trace, { sharedBits: "all" }).pairs).toEqual([[first, second], [second, third]]);
  });

  test("is lost when the block leaves the chip", () => {
    const trace = withSharedLine();
    const write = trace.store(1, X);
    for (let line = 1; line <= 16; line++) trace.load(3, 64 * line);
    const read = trace.load(2, X);
    expect(run(racesmm, trace, SMALL_CACHES).pairs).toEqual([]);
    expect(run(racesmm, trace, { ...SMALL_CACHES, l3Bytes: "4K" }).pairs).toEqual([[write, read]]);
  });

  test("keeps private data free of cost", () => {
    const trace = new TraceBuilder();
    for (const thread of [1, 2, 1, 2]) trace.store(thread, 64 * thread);
    const { cycles, metadataBytes } = run(racesmm, trace);
    expect(cycles).toEqual({ baseline: 206, total: 206 });
    expect(metadataBytes).toBe(4 * 13 * 1024 + (4 * (32 + 256) + 8192) * 1024 / 64 / 8);
  });
});

describe("the history buffer", () => {
  test("forgets what it evicts", () => {
    const trace = withSharedLine();
    const write = trace.store(1, X);
    trace.store(1, 8, 8);
    const read = trace.load(2, X);
    expect(run(racesmm, trace).pairs).toEqual([[write, read]]);
    expect(run(racesmm, trace, ONE_SET).pairs).toEqual([]);
  });

  test("tells the bytes of a word apart, and keeps only the last write to them", () => {
    const trace = withSharedLine();
    const [early, late, read] = [trace.store(1, 0, 1), trace.store(2, 2, 1), trace.load(3, 0, 4)];
    expect(run(racesmm, trace).found).toMatchObject([{ earlier: late, later: read, address: 2, size: 1 }]);
    expect(run(racesmm, trace, { ahbGrain: "byte" }).pairs).toEqual([[early, read], [late, read]]);
  });

  test("forgets cleared memory, and the target of a move", () => {
    const trace = withSharedLine();
    trace.store(1, X, 8);
    trace.load(1, X, 8);
    trace.clear(1, X, 4);
    trace.copy(1, 128, 4, Y);
    trace.store(2, X, 8);
    expect(run(racesmm, trace).found).toEqual([]);
    expect(run(racesmm, trace, { ahbEntries: 0 }).found).toEqual([]);
  });

  test("has a whole number of sets", () => {
    for (const ahbEntries of [4, 24]) expect(() => run(racesmm, new TraceBuilder(), { ahbEntries })).toThrow(/ahbEntries must be 0, or ahbWays \(8\) times a power of two/);
  });
});

describe("the filters of §3.4.2", () => {
  test("miss a read of X after one of Y in its line, unless X's history was prefetched and is still there", () => {
    const trace = withSharedLine();
    const write = trace.store(1, X);
    trace.load(2, Y);
    const read = trace.load(2, X);
    expect(run(racesmm, trace, { prefetch: false }).pairs).toEqual([]);
    expect(run(racesmm, trace, { ahbEntries: 1, ahbWays: 1 }).pairs).toEqual([]);
    expect(run(racesmm, trace, { prefetch: false, filters: false }).pairs).toEqual([[write, read]]);
    expect(run(racesmm, trace).pairs).toEqual([[write, read]]);
  });

  test("broadcast one of a run of writes, and still know the last", () => {
    const trace = withSharedLine();
    trace.load(2, X);
    trace.message(2, 1);
    trace.store(1, X);
    trace.message(1, 2);
    trace.store(1, X);
    const [write, read] = [trace.store(1, X), trace.load(2, X)];
    expect(run(racesmm, trace)).toMatchObject({ pairs: [[write, read]], statistics: { "write broadcasts": 1, "broadcasts filtered": 2 } });
    expect(run(racesmm, trace, { filters: false }).statistics["write broadcasts"]).toBe(3);
  });
});

test.each([
  ["the paper's machine", {}, []],
  ["tiny caches and buffers", { ...SMALL_CACHES, ahbEntries: 4, ahbWays: 2, lineBytes: 16 }, ["AHB evictions"]],
  ["fewer cores than threads", { cores: 2, protocol: "msi", prefetch: false }, ["context switches", "fetches filtered"]],
  ["clocks that overflow", { ...SMALL_CACHES, clockBits: 2, sharedBits: "all", ahbEntries: 0 }, ["clock overflows", "broadcasts filtered"]],
])("every report is a race on its very bytes, with %s", (_, machine, exercised) => {
  const totals = {};
  let races = 0;
  forAllTraces({ threads: 4, atomicData: 1, steps: 120 }, (trace) => {
    const oracle = new Oracle(trace);
    const { found, statistics } = run(racesmm, trace, machine);
    const isWrong = ({ earlier, later, address, size }) =>
      !oracle.isRace(earlier, later) || [earlier, later].map(oracle.eventAt).some((each) => address < each.offset || address + size > each.offset + each.size);
    expect(found.filter(isWrong)).toEqual([]);
    races += found.length;
    for (const label of exercised) totals[label] = (totals[label] ?? 0) + statistics[label];
  }, 100);
  expect(races).toBeGreaterThan(20);
  for (const label of exercised) expect(totals[label], label).toBeGreaterThan(10);
});

test("it reports no byte that hb does not, when memory is cleared and moved", () => {
  let bytes = 0;
  forAllTraces({ clear: 2, copy: 2, lines: 2 }, (trace) => {
    const exact = firstRaces(run(hb, trace).found);
    const own = Object.entries(firstRaces(run(racesmm, trace, SMALL_CACHES).found));
    expect(own.filter(([byte, site]) => !(exact[byte] <= site))).toEqual([]);
    bytes += own.length;
  });
  expect(bytes).toBeGreaterThan(100);
});

test.each([true, false])("without its limits it finds hb's first race on each byte, with prefetch=%s", (prefetch) => {
  const unlimited = { ...SMALL_CACHES, cores: 16, sharedBits: "all", ahbEntries: 0, ahbGrain: "byte", filters: false, prefetch };
  let bytes = 0;
  forAllTraces({ clear: 1 }, (trace) => {
    const first = firstRaces(run(racesmm, trace, unlimited).found);
    expect(first).toEqual(firstRaces(run(hb, trace).found));
    bytes += Object.keys(first).length;
  }, 100);
  expect(bytes).toBeGreaterThan(100);
});
