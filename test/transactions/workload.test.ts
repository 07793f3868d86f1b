import { describe, expect, test } from "vitest";
import { Execution } from "../../analysis/execution/index.js";
import { siteOf } from "../../analysis/execution/origin.js";
import { Op, SCHEMES, workloadOf } from "../../analysis/transactions/index.js";
import { eigenBench, hotSizeFor } from "../../analysis/transactions/workload/eigenbench.js";
import { EventKind } from "../../runtime/trace/format.js";
import { TraceBuilder } from "../models/builder.js";
import { forAllTraces } from "../models/random.js";
import { observe } from "./history.js";

const [CELL, GATE] = [0x8000, 0x8040];

function transcribed(write, mostSteps?) {
  const trace = new TraceBuilder();
  write(trace);
  const workload = workloadOf(new Execution(trace), mostSteps);
  return { ...workload, words: workload.programs.map(({ ops }) => Array.from(ops, (op) => "rw[]|!?"[op]).join("")) };
}

describe("the workload of a trace", () => {
  test("has a hand-made lock's sections and sites, without the failed attempts", () => {
    let sites;
    const { words, locks, programs } = transcribed((trace) => {
      const first = trace.atomic(1, "compareExchange", CELL, 1, 0);
      for (let spin = 0; spin < 5; spin++) trace.atomic(2, "compareExchange", CELL, 1, 0);
      const store = trace.store(1, 0);
      trace.atomic(1, "store", CELL, 0);
      sites = [first, trace.atomic(2, "compareExchange", CELL, 1, 0), store];
      trace.load(2, 0);
      trace.atomic(2, "store", CELL, 0);
    });
    expect(words).toEqual(["[w]", "[r]"]);
    expect([...locks[0].sites, programs[0].origins[1]].map(siteOf)).toEqual(sites);
    expect(locks).toMatchObject([{ address: CELL, sections: 2 }]);
  });

  test("has a hand-made barrier as one op for each party", () => {
    const { words, episodes } = transcribed((trace) => {
      trace.atomic(1, "add", CELL, 1);
      for (let spin = 0; spin < 5; spin++) trace.atomic(1, "load", GATE);
      trace.atomic(2, "add", CELL, 1);
      trace.atomic(2, "store", GATE, 1);
      trace.atomic(1, "load", GATE);
      for (const thread of [1, 2]) trace.load(thread, 0);
    });
    expect(words).toEqual(["|r", "|r"]);
    expect(episodes).toEqual([{ barrier: 0, parties: 2 }]);
  });

  test("has one read for all the polls of a flag, and a wait for the store that ended them", () => {
    expect(transcribed((trace) => {
      for (let spin = 0; spin < 5; spin++) trace.atomic(1, "load", CELL);
      trace.atomic(2, "store", CELL, 1);
      trace.atomic(2, "store", CELL, 2);
      for (let spin = 0; spin < 5; spin++) trace.atomic(1, "load", CELL);
    }).words).toEqual(["r?", "ww!"]);
  });

  test("orders a woken thread after the notify, and nothing else on a waiter list", () => {
    expect(transcribed((trace) => {
      for (const [thread, purpose] of [[1, "wait"], [2, "notify"], [3, "notify"], [1, "wake"], [2, "wait"], [2, "timeout"]]) {
        trace.add(thread, { kind: EventKind.WaiterList, offset: CELL, size: 0, purpose });
      }
    }).words).toEqual(["?", "", "!"]);
  });

  test("orders an acquire after every release that nothing has replaced", () => {
    expect(transcribed((trace) => {
      trace.release(1, CELL);
      trace.release(2, CELL);
      trace.acquire(3, CELL);
    }).words).toEqual(["!", "!", "??"]);
  });

  test("keeps forks and joins, and closes the section of a thread that ends in one", () => {
    expect(transcribed((trace) => {
      trace.fork(1, 2);
      trace.lock(2, CELL);
      trace.finish(2);
      trace.join(1, 2);
    }).words).toEqual(["!?", "?[!]"]);
  });

  test("past the cap, is the middle of the trace with its sections well formed", () => {
    const { words, window } = transcribed((trace) => {
      for (let section = 0; section < 10; section++) {
        trace.lock(1, CELL);
        trace.load(1, 0);
        trace.store(1, 0);
        trace.unlock(1, CELL);
      }
    }, 12);
    expect(window).toEqual({ from: 14, to: 26, total: 40 });
    expect(words).toEqual(["w[rw][rw][r]"]);
  });

  test("runs to its end under every scheme, whole or in part", () => {
    let [runs, commits] = [0, 0];
    forAllTraces({ threads: 4, steps: 150 }, (trace) => {
      const workload = workloadOf(new Execution(trace), runs % 3 === 0 ? 40 : undefined);
      const plan = { scheme: SCHEMES[runs++ % 4].name, transactional: workload.locks.keys(), speculative: workload.barriers.keys(), schemeConfig: { cores: 3 } };
      commits += observe(workload, plan).ended.length;
    });
    expect(commits).toBeGreaterThan(100);
  });
});

describe("eigenBench", () => {
  const QUIET = { mildReads: 0, mildWrites: 0, outsideReads: 0, outsideWrites: 0 };
  const addressesOf = ({ ops, operands }, wanted = [Op.Read, Op.Write]) => [...operands].filter((_, at) => wanted.includes(ops[at]));

  test("makes the accesses that it is asked for, and shares only the hot array", () => {
    const { programs, locks } = eigenBench({ threads: 2, loops: 10, hot: 1024, mild: 1024 });
    expect(locks[0].sections).toBe(20);
    expect([Op.Read, Op.Write].map((op) => addressesOf(programs[0], [op]).length)).toEqual([1080, 120]);
    const [first, second] = programs.map((program) => addressesOf(program));
    expect(first.filter((address) => address < 4096)).toHaveLength(500);
    expect(first.filter((address) => address >= 4096 && second.includes(address))).toEqual([]);
  });

  test("has the locality that it is asked for", () => {
    const stepsOf = (shape) => addressesOf(eigenBench({ ...QUIET, threads: 1, loops: 1, hotReads: 4000, hotWrites: 0, hot: 2 ** 24, ...shape }).programs[0]);
    const shareOf = (addresses, test) => addresses.filter((address, at) => test((address - addresses[at - 1]) / 4)).length / addresses.length;
    expect(new Set(stepsOf({ temporal: 0.25 })).size / 4000).toBeCloseTo(0.75, 1);
    expect(shareOf(stepsOf({ spatial: 0.5 }), (jump) => Math.abs(jump) <= 16)).toBeCloseTo(0.5, 1);
    expect(shareOf(stepsOf({ spatial: 1 }), (jump) => Math.abs(jump) === 1)).toBeCloseTo(0.3, 1);
    expect(shareOf(stepsOf({ run: 4 }), (jump) => jump === 1)).toBe(0.75);
  });

  test("sizes the hot array as the thesis does: 1K to 128K elements give a contention of 0.97 to 0.03", () => {
    const sizeFor = (contention) => hotSizeFor(contention, { threads: 15, hotReads: 45, hotWrites: 5 });
    expect([sizeFor(0.975) < 2 ** 10, sizeFor(0.965) > 2 ** 10, sizeFor(0.035) < 2 ** 17, sizeFor(0.025) > 2 ** 17]).toEqual([true, true, true, true]);
  });

  test("refuses arrays that do not fit", () => {
    expect(() => eigenBench({ hot: 2 ** 30 })).toThrow("must fit");
    expect(() => eigenBench({ elementBytes: 3 })).toThrow("power of two");
  });
});
