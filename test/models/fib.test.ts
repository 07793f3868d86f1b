import { describe, expect, test } from "vitest";
import { fib } from "../../analysis/detectors/fib/index.js";
import { TraceBuilder } from "./builder.js";
import { expectEqualToHb, racingBytes } from "./exact.js";
import { LOCKS } from "./random.js";
import { run } from "./run.js";

const TO_EXCL = "single conflict, Excl to Excl";
const TO_SHARED = "single conflict, Excl to Shared";
const TRANSITIONS = ["pure local", "local", "first", "serial", "fence", TO_EXCL, TO_SHARED, "multiple conflict"];

/** Each is a thread and its accesses to x, such as `3rw`, in a critical section of its own. */
function sections(...turns: string[]): TraceBuilder {
  const trace = new TraceBuilder();
  for (const [digit, ...accesses] of turns) {
    const thread = Number(digit);
    trace.lock(thread, LOCKS[0]);
    for (const access of accesses) trace[access === "w" ? "store" : "load"](thread, 0);
    trace.unlock(thread, LOCKS[0]);
  }
  return trace;
}

function transitionsOf(trace: TraceBuilder, parameters = {}) {
  const { statistics, found } = run(fib, trace, parameters);
  expect(found).toEqual([]);
  return Object.fromEntries(TRANSITIONS.filter((label) => statistics[label] !== 0).map((label) => [label, statistics[label]]));
}

describe("serialized reads (§6.1)", () => {
  const trace = sections("1wr", "3r", "4r", "2r");

  test("pass ownership along", () => {
    expect(transitionsOf(trace)).toEqual({ first: 1, "pure local": 1, [TO_EXCL]: 3 });
  });

  test("become one conflict and two fences with prediction, for the price of a read map", () => {
    expect(transitionsOf(trace, { share: true })).toEqual({ first: 1, "pure local": 1, [TO_SHARED]: 1, fence: 2 });
    expect([false, true].map((share) => run(fib, trace, { share }).metadataBytes)).toEqual([8, 8 + 128]);
  });

  test("make the next write ask each other reader", () => {
    expect(run(fib, sections("1w", "3r", "4r", "2rw"), { share: true }).statistics).toMatchObject({ "multiple conflict": 1, acks: 3 });
  });
});

describe("serialized writes (§6.3)", () => {
  const trace = sections("1wr", "3rw", "4rw", "2r");

  test("conflict at each new thread", () => {
    expect(transitionsOf(trace)).toEqual({ first: 1, "pure local": 1, local: 2, [TO_EXCL]: 3 });
  });

  test("stop conflicting in Serial mode, which is cheaper", () => {
    const adaptive = { adapt: true, serialThreshold: 2 };
    expect(transitionsOf(trace, adaptive)).toEqual({ first: 1, "pure local": 1, local: 1, [TO_EXCL]: 2, serial: 2 });
    expect(run(fib, trace, adaptive).cycles!.total).toBeLessThan(run(fib, trace).cycles!.total);
  });

  test("leave Serial mode for concurrent reads, and after a clear", () => {
    const shared = sections("1w", "2w");
    shared.barrier([1, 2, 3], LOCKS[1]);
    for (const thread of [1, 2, 3, 1]) shared.load(thread, 0);
    shared.clear(1, 0, 4);
    shared.load(1, 0);
    shared.store(1, 0);
    expect(transitionsOf(shared, { adapt: true, serialThreshold: 1 })).toEqual({ first: 2, [TO_EXCL]: 1, serial: 2, fence: 1, "pure local": 1, local: 1 });
  });
});

test("a write after a read in the same epoch is recorded", () => {
  const trace = new TraceBuilder();
  trace.load(1, 0);
  const sites = [trace.store(1, 0), trace.load(2, 0)];
  expect(run(fib, trace).pairs).toEqual([sites]);
});

test("every variant finds every racing byte of every access that hb finds", () => {
  const variants = [{}, { share: true }, { adapt: true, serialThreshold: 1 }, { share: true, adapt: true, serialThreshold: 2 }];
  const totals = expectEqualToHb(fib, variants, 50, (own, exact) => expect(racingBytes(own)).toEqual(racingBytes(exact)));
  for (const label of ["races", ...TRANSITIONS]) expect(totals[2][label], label).toBeGreaterThan(10);
  expect(totals[1][TO_SHARED]).toBeGreaterThan(totals[0][TO_SHARED]);
});
