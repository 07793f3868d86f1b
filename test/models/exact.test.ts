import { describe, expect, test } from "vitest";
import { hb } from "../../analysis/detectors/backends.js";
import { fib } from "../../analysis/detectors/fib/index.js";
import { parsnip } from "../../analysis/detectors/parsnip/index.js";
import { runModel } from "../../analysis/detectors/run.js";
import { Execution } from "../../analysis/execution/index.js";
import { resolveParameters } from "../../runtime/backends/machine/parameters.js";
import { EventKind } from "../../runtime/trace/format.js";
import { TraceBuilder } from "./builder.js";
import { FLAGS } from "./random.js";
import { run } from "./run.js";

const findingsOf = (model, trace: TraceBuilder) => runModel(model, resolveParameters(model.parameters, {}), new Execution(trace)).findings;

describe.each([fib, parsnip])("$name", (model) => {
  function expectPairs(trace: TraceBuilder, pairs: number[][]) {
    expect(run(model, trace).pairs).toEqual(pairs);
    expect(findingsOf(model, trace)).toEqual(findingsOf(hb, trace));
  }

  test("reports adjacent racing bytes as one range, across lines", () => {
    const trace = new TraceBuilder();
    expectPairs(trace, [[trace.store(1, 10, 200), trace.load(2, 0, 300)]]);
    expect(run(model, trace).found).toMatchObject([{ address: 10, size: 200 }]);
  });

  test("names the racing write, or else the latest racing read", () => {
    const trace = new TraceBuilder();
    const write = trace.store(1, 0);
    trace.message(1, 2);
    trace.load(2, 0);
    for (const thread of [3, 1, 2]) trace.load(thread, 8);
    const read = trace.load(1, 8);
    expectPairs(trace, [[write, trace.store(4, 0)], [read, trace.store(4, 8)]]);
  });

  test("races an atomic with a plain access and with one of another size, and not with its own", () => {
    const trace = new TraceBuilder();
    trace.atomic(1, "store", 0);
    const store = trace.atomic(2, "store", 0);
    const pairs = [[store, trace.load(3, 0)], [store, trace.atomic(4, "load", 2, 0, 0, 2)], [trace.load(3, 8), trace.atomic(4, "store", 8)]];
    expectPairs(trace, pairs);
  });

  test("does not race a refused atomic with what it would have acquired", () => {
    const trace = new TraceBuilder();
    trace.store(1, FLAGS[0]);
    trace.atomic(1, "store", FLAGS[0], 1);
    trace.message(1, 3);
    const read = trace.load(3, FLAGS[0]);
    expectPairs(trace, [[read, trace.add(2, { kind: EventKind.Atomic, operation: "add", offset: FLAGS[0], size: 4, writes: true, refused: true })]]);
  });

  test("still knows, in a copy, the read that a racing write replaced", () => {
    const trace = new TraceBuilder();
    const read = trace.load(1, 0);
    const write = trace.store(2, 0);
    trace.copy(2, 0, 4, 128);
    expectPairs(trace, [[read, write], [read, trace.store(2, 128)]]);
  });
});
