import { describe, expect, test } from "vitest";
import { hb } from "../../analysis/detectors/backends.js";
import { cord } from "../../analysis/detectors/cord/index.js";
import { replay } from "../../analysis/detectors/cord/order-log.js";
import { Recorder } from "../../analysis/detectors/cord/recorder.js";
import { Execution } from "../../analysis/execution/index.js";
import { resolveParameters } from "../../runtime/backends/machine/parameters.js";
import { TraceBuilder } from "./builder.js";
import { Oracle } from "./oracle.js";
import { forAllTraces } from "./random.js";
import { run } from "./run.js";

const [X, Y, Z, Q, L, M] = [0, 64, 128, 192, 256, 320];
const SMALL = { l3Bytes: "64K" };
const TINY = { l1Bytes: 64, l1Ways: 1, l2Bytes: 128, l2Ways: 2, l3Bytes: "1K" };
const pairsOf = (trace, machine = {}) => run(cord, trace, { ...SMALL, ...machine }).pairs;
const evict = (trace, thread) => [1024, 1088].forEach((offset) => trace.load(thread, offset));

/** The operations as they were recorded, the log, and the operations as they are replayed. */
function recordAndReplay(trace, machine) {
  const execution = new Execution(trace);
  const log = [];
  const recorder = new Recorder(resolveParameters(cord.parameters, machine), { race() {}, tell() {} }, (entry) => log.push(entry));
  execution.play(recorder);
  recorder.clocks.flush();
  const recorded = [];
  const note = ({ thread, address, size, writes }) => void recorded.push({ index: recorded.length, thread, address, size, writes });
  const synchronize = (writes) => (thread, { address }) => note({ thread, address, size: 1, writes });
  execution.play({ access: note, atomic: note, acquire: synchronize(false), release: synchronize(true), clear() {} });
  const programs = [];
  for (const operation of recorded) (programs[operation.thread] ??= []).push(operation);
  const replayed = [];
  replay(log.toReversed(), (thread) => replayed.push(programs[thread].shift()));
  return { recorded, log, replayed };
}

describe("the paper's figures", () => {
  test("2: a second timestamp keeps what a new one would erase", () => {
    const trace = new TraceBuilder();
    const write = trace.store(1, X);
    trace.release(1, L);
    trace.store(1, X + 4);
    const read = trace.load(2, X);
    expect(pairsOf(trace)).toEqual([[write, read]]);
    expect(pairsOf(trace, { timestamps: 1 })).toEqual([]);
  });

  test("3: with a margin of 1, the race on X hides the one on Y", () => {
    const trace = new TraceBuilder();
    const [y, x] = [trace.store(1, Y), trace.store(1, X)];
    const races = [[x, trace.load(2, X)], [y, trace.load(2, Y)]];
    expect(pairsOf(trace, { margin: 1 })).toEqual([races[0]]);
    expect(pairsOf(trace)).toEqual(races);
  });

  test("4: the increment after a synchronization write exposes what follows it", () => {
    const trace = new TraceBuilder();
    trace.store(1, Y);
    trace.release(1, L);
    const write = trace.store(1, X);
    trace.acquire(2, L);
    trace.load(2, Y);
    const read = trace.load(2, X);
    expect(pairsOf(trace, { margin: 1 })).toEqual([[write, read]]);
  });

  test("5: a read does not advance the clock", () => {
    const trace = new TraceBuilder();
    const write = trace.store(1, X);
    trace.load(2, Y);
    const read = trace.load(2, X);
    expect(pairsOf(trace, { margin: 1 })).toEqual([[write, read]]);
  });

  test("6: a lock that was evicted still orders", () => {
    const trace = new TraceBuilder();
    trace.store(1, X);
    trace.release(1, M);
    // In a cache of two sets, Q displaces M and leaves X.
    trace.load(1, Q);
    trace.acquire(2, M);
    trace.load(2, X);
    expect(run(cord, trace, { ...TINY, l2Ways: 1 })).toMatchObject({ pairs: [], statistics: { "lines evicted": 1 } });
  });

  test("7: another thread's write-back hides a race from one that takes a lock from memory", () => {
    const trace = new TraceBuilder();
    const write = trace.store(1, X);
    trace.store(3, Q);
    evict(trace, 3);
    trace.acquire(2, L);
    const read = trace.load(2, X);
    expect(pairsOf(trace)).toEqual([[write, read]]);
    expect(pairsOf(trace, TINY)).toEqual([]);
  });

  test("8: releases at the same rate hide all but the nearest race, unless the margin is over 2", () => {
    const trace = new TraceBuilder();
    const writes = [Q, X, Z].map((offset, round) => {
      if (round > 0) [L, M].forEach((lock, index) => trace.release(index + 1, lock));
      return trace.store(1, offset);
    });
    const races = [Q, X, Z].map((offset, round) => [writes[round], trace.load(2, offset)]);
    expect(pairsOf(trace, { margin: 1 })).toEqual([races[2]]);
    expect(pairsOf(trace, { margin: 3 })).toEqual(races);
  });

  test("9: a synchronization read adds the margin, and a race adds 1", () => {
    const trace = new TraceBuilder();
    trace.store(1, Y);
    trace.release(1, L);
    const [x, z] = [trace.store(1, X), trace.store(1, Z)];
    trace.acquire(2, L);
    trace.load(2, Y);
    const races = [[x, trace.load(2, X)], [z, trace.load(2, Z)]];
    const { pairs, found } = run(cord, trace, { ...SMALL, margin: 4 });
    expect(pairs).toEqual(races);
    expect(found[0].notes[0]).toMatch(/timestamp 2.*clock 5.*at least 6/);
    expect(recordAndReplay(trace, { ...SMALL, margin: 4 }).log).toEqual([
      { thread: 0, clock: 1, operations: 2 }, { thread: 0, clock: 2, operations: 2 }, { thread: 1, clock: 5, operations: 4 },
    ]);
  });
});

test("a race through memory orders the threads and is not reported", () => {
  const trace = new TraceBuilder();
  trace.store(1, X);
  evict(trace, 1);
  trace.load(2, X);
  expect(run(cord, trace, TINY)).toMatchObject({ pairs: [], statistics: { "accesses ordered by memory": 1 } });
});

test("taking its own lock again does not carry a thread past a race", () => {
  const trace = new TraceBuilder();
  const first = trace.store(1, X);
  for (let round = 0; round < 3; round++) [trace.lock, trace.unlock].forEach((step) => step(2, L));
  const second = trace.store(2, X);
  expect(pairsOf(trace)).toEqual([[first, second]]);
});

test("a thread that starts after another has ended gets a core of its own, if there is one", () => {
  const trace = new TraceBuilder();
  const first = trace.store(1, X);
  trace.finish(1);
  const second = trace.store(2, X);
  expect(pairsOf(trace)).toEqual([[first, second]]);
  expect(run(cord, trace, { ...SMALL, cores: 1 })).toMatchObject({ pairs: [], statistics: { "context switches": 1 } });
});

test("the last to arrive at a barrier leaves it a margin past the others", () => {
  const trace = new TraceBuilder();
  trace.store(1, X);
  for (const thread of [1, 2]) trace.release(thread, L, "barrier");
  trace.acquire(2, L, "barrier");
  trace.load(2, X);
  expect(pairsOf(trace)).toEqual([]);
});

test("a plain write over a flag does not hide the release from its next reader", () => {
  const trace = new TraceBuilder();
  trace.store(1, X);
  const publish = trace.atomic(1, "store", L, 1);
  const overwrite = trace.store(2, L);
  trace.atomic(2, "load", L);
  trace.load(2, X);
  expect(pairsOf(trace)).toEqual([[publish, overwrite]]);
});

test("neighbouring bytes are a conflict, and neighbouring words are nothing", () => {
  const trace = new TraceBuilder();
  const earlier = trace.store(1, X, 1);
  const later = trace.load(2, X + 1, 1);
  trace.load(2, X + 4, 1);
  expect(run(cord, trace, SMALL).found).toMatchObject([{ earlier, later, story: { kind: "conflict" } }]);
});

test("the check filter spares requests for a line that nobody else wrote", () => {
  const requestsAfter = (prepare) => {
    const trace = new TraceBuilder();
    prepare(trace);
    for (let word = 1; word < 16; word++) trace.load(2, X + 4 * word);
    return run(cord, trace, SMALL).statistics["race check requests"];
  };
  expect(requestsAfter((trace) => trace.load(1, X))).toBe(0);
  expect(requestsAfter((trace) => trace.store(1, X))).toBe(14);
});

describe.each([
  ["the paper's caches", SMALL, 3],
  ["tiny caches", TINY, 3],
  ["more threads than cores", { ...TINY, l2Bytes: 256, cores: 2, margin: 256, timestamps: 1 }, 4],
])("with %s", (_, machine, threads) => {
  test("every report is a race, at worst between words", () => {
    let [races, conflicts, evictions] = [0, 0, 0];
    forAllTraces({ threads, atomicData: 2 }, (trace) => {
      const oracle = new Oracle(trace);
      const { found, statistics } = run(cord, trace, machine);
      expect(found.filter(({ earlier, later, story }) => !oracle.isRace(earlier, later, story ? 4 : 1))).toEqual([]);
      races += found.filter(({ story }) => !story).length;
      conflicts += found.filter(({ story }) => story).length;
      evictions += statistics["lines evicted"];
    }, 120);
    expect(races).toBeGreaterThan(20);
    expect(conflicts).toBeGreaterThan(0);
    expect(evictions > 0).toBe(machine !== SMALL);
  });

  test("replay makes every operation, and keeps the order of each conflict", () => {
    let reordered = 0;
    forAllTraces({ threads, atomicData: 2, clear: 1, copy: 1, lines: 2, steps: 120 }, (trace) => {
      const { recorded, replayed } = recordAndReplay(trace, machine);
      const conflict = (a, b) => (a.writes || b.writes) && a.address < b.address + b.size && b.address < a.address + a.size;
      expect(replayed.map(({ index }) => index).sort((a, b) => a - b)).toEqual(recorded.map(({ index }) => index));
      expect(replayed.filter((a, at) => replayed.slice(at).some((b) => b.index < a.index && conflict(a, b)))).toEqual([]);
      reordered += replayed.filter(({ index }, at) => index !== at).length;
    }, 100);
    expect(reordered).toBeGreaterThan(1000);
  });
});

test("in cleared and moved memory, it reports only accesses that hb does", () => {
  let races = 0;
  forAllTraces({ clear: 3, copy: 3, atomicData: 2, lines: 2 }, (trace) => {
    const racing = new Set(run(hb, trace).pairs.map(([, later]) => later));
    const found = run(cord, trace, SMALL).found.filter(({ story }) => !story);
    expect(found.filter(({ later }) => !racing.has(later))).toEqual([]);
    races += found.length;
  }, 80);
  expect(races).toBeGreaterThan(20);
});
