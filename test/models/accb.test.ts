import { describe, expect, test } from "vitest";
import { accb } from "../../analysis/detectors/accb/index.js";
import { EventKind } from "../../runtime/trace/format.js";
import { TraceBuilder } from "./builder.js";
import { Oracle } from "./oracle.js";
import { LOCKS, forAllTraces } from "./random.js";
import { run } from "./run.js";

const SMALL = { l1Bytes: 1024, l3Bytes: "4K" };
const ONE_BLOCK = { l1Bytes: 64, l1Ways: 1, l3Bytes: "4K" };
const [LOCK] = LOCKS;

describe.each([["AccB", false], ["AccB++", true]])("%s", (_, plus) => {
  const analyze = (trace: TraceBuilder, machine: object = SMALL) => run(accb, trace, { ...machine, plus });

  test.each([
    ["its next access", (trace: TraceBuilder) => trace.store(1, 0)],
    ["the end of its epoch", (trace: TraceBuilder) => trace.release(1, LOCK)],
    ["the end of the trace", () => undefined],
  ])("Figure 1: a writer notices a remote read at %s", (_, goOn) => {
    const trace = new TraceBuilder();
    const pair = [trace.store(1, 0), trace.load(2, 0)];
    trace.release(2, LOCKS[1]);
    goOn(trace);
    const { pairs, found } = analyze(trace);
    expect(pairs).toEqual([pair]);
    expect(found[0].story).toBeUndefined();
  });

  test.each([
    ["M to I after a write", "store", () => undefined, "write-write"],
    ["M to I after a read", "load", (trace: TraceBuilder) => [trace.store(1, 0), trace.release(1, LOCK)], "read-write"],
    ["E to I", "load", () => undefined, "read-write"],
    ["S to I", "load", (trace: TraceBuilder) => [trace.load(3, 0), trace.release(3, LOCK)], "read-write"],
  ])("Table 1: %s", (_, local, prepare, type) => {
    const trace = new TraceBuilder();
    prepare(trace);
    const pair = [trace[local](1, 0), trace.store(2, 0)];
    expect(analyze(trace)).toMatchObject({ pairs: [pair], statistics: { [`${type} downgrades`]: 1 } });
  });

  test("shared reads are clean, even of a block that an earlier epoch wrote", () => {
    const trace = new TraceBuilder();
    trace.store(1, 0);
    trace.message(1, 2);
    for (const offset of [0, 64]) for (const thread of [1, 2, 1]) trace.load(thread, offset);
    expect(analyze(trace).pairs).toEqual([]);
  });

  test("an acquire does not end an epoch, and a release does", () => {
    const trace = new TraceBuilder();
    const earlier = trace.store(1, 0);
    trace.store(1, 64);
    trace.lock(1, LOCK);
    const later = trace.load(2, 0);
    trace.unlock(1, LOCK);
    trace.load(2, 64);
    expect(analyze(trace).pairs).toEqual([[earlier, later]]);
  });

  test("false sharing is a conflict, and no race", () => {
    const trace = new TraceBuilder();
    const [earlier, later] = [trace.store(1, 0), trace.store(2, 60)];
    expect(analyze(trace).found).toMatchObject([{ earlier, later, story: { kind: "conflict" } }]);
  });

  test("spinning on a lock beside its data is clean", () => {
    const trace = new TraceBuilder();
    for (const [holder, waiter] of [[1, 2], [2, 1]]) {
      trace.atomic(holder, "compareExchange", 0, 1, 0);
      trace.store(holder, 4);
      trace.atomic(waiter, "compareExchange", 0, 1, 0);
      trace.atomic(holder, "store", 0, 0);
    }
    expect(analyze(trace).pairs).toEqual([]);
  });

  test("a thread's own atomic does not hide a downgrade", () => {
    const trace = new TraceBuilder();
    const pair = [trace.store(1, 0), trace.load(2, 0)];
    trace.release(2, LOCK);
    trace.atomic(1, "store", 8, 1);
    expect(analyze(trace).pairs).toEqual([pair]);
  });

  test.each([
    ["roomy caches", SMALL],
    ["one block in each cache", { ...ONE_BLOCK, victimBlocks: 1 }],
    ["a tiny shared cache", { l1Bytes: 128, l1Ways: 2, l3Bytes: 192, l3Ways: 3, victimBlocks: 2 }],
    ["more threads than cores", { cores: 2, lineBytes: 16, l1Bytes: 32, l1Ways: 2, l3Bytes: "1K" }],
  ])("with %s, it reports only races between blocks", (_, machine: { lineBytes?: number }) => {
    const grain = machine.lineBytes ?? 64;
    let [races, conflicts, evictions] = [0, 0, 0];
    forAllTraces({ threads: 4, load: 16, store: 10, atomicData: 2, clear: 1, copy: 1, steps: 120 }, (trace) => {
      const oracle = new Oracle(trace);
      const { found, statistics } = analyze(trace, machine);
      const isRenewed = (earlier: number, later: number) => trace.events.some(({ kind, site, offset, targetOffset }) =>
        site > earlier && site < later && (kind === EventKind.Clear || kind === EventKind.Copy) &&
        Math.floor((kind === EventKind.Copy ? targetOffset : offset) / grain) === Math.floor(oracle.eventAt(earlier).offset / grain));
      expect(found.filter(({ earlier, later, story }) => !oracle.isRace(earlier, later, story ? grain : 1) || isRenewed(earlier, later))).toEqual([]);
      races += found.filter(({ story }) => !story).length;
      conflicts += found.filter(({ story }) => story).length;
      evictions += Number(statistics["entries lost to eviction"]);
    }, 80);
    expect(Math.min(races, conflicts)).toBeGreaterThan(30);
    if (machine !== SMALL) expect(evictions).toBeGreaterThan(10);
  });
});

test("an eviction hides a race, unless a victim cache has the block", () => {
  const trace = new TraceBuilder();
  const earlier = trace.load(1, 0);
  trace.load(1, 64);
  trace.load(1, 128);
  trace.load(2, 0);
  const later = trace.store(2, 0);
  expect(run(accb, trace, ONE_BLOCK).pairs).toEqual([]);
  expect(run(accb, trace, { ...ONE_BLOCK, plus: true, victimBlocks: 1 }).pairs).toEqual([]);
  expect(run(accb, trace, { ...ONE_BLOCK, plus: true, victimBlocks: 2 }).pairs).toEqual([[earlier, later]]);
});

test("the downgraded bit catches a block before its way is used again", () => {
  const trace = new TraceBuilder();
  const pair = [trace.store(1, 0), trace.store(2, 0)];
  trace.load(1, 64);
  expect(run(accb, trace, ONE_BLOCK).pairs).toEqual([]);
  expect(run(accb, trace, { ...ONE_BLOCK, plus: true, victimBlocks: 0 }).pairs).toEqual([pair]);
});

test("AccB++ goes to the table only for a block's first read and first write", () => {
  const trace = new TraceBuilder();
  for (let round = 0; round < 10; round++) for (const access of ["load", "store"]) trace[access](1, 0);
  expect(run(accb, trace, SMALL).statistics).toMatchObject({ "table lookups": 21, "table updates": 11 });
  expect(run(accb, trace, { ...SMALL, plus: true }).statistics).toMatchObject({ "table lookups": 3, "table updates": 2 });
});
