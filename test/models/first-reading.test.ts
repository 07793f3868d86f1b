// A backend replays a trace while it is first read, with no knowledge of what follows.
import { expect, test } from "vitest";
import { fasttrack } from "../../analysis/detectors/backends.js";
import { runModel } from "../../analysis/detectors/run.js";
import { Execution } from "../../analysis/execution/index.js";
import { UNCOUNTED_MESSAGES } from "../../analysis/execution/messages.js";
import { EventKind } from "../../runtime/trace/format.js";
import { TraceBuilder } from "./builder.js";
import { forAllTraces } from "./random.js";
import { run } from "./run.js";

test("finds what a later reading finds", () => {
  let found = 0;
  forAllTraces({ atomicData: 2, respawn: 3 }, (trace) => {
    const execution = new Execution(trace);
    const { findings } = runModel(fasttrack, {}, execution);
    expect(runModel(fasttrack, {}, execution).findings).toEqual(findings);
    found += findings.length;
  });
  expect(found).toBeGreaterThan(0);
});

test.each([0, UNCOUNTED_MESSAGES + 10])("a broadcast after %i messages orders each of its receivers", (before) => {
  const trace = new TraceBuilder();
  for (let sent = 0; sent < before; sent++) trace.message(1, 2);
  const write = trace.store(1, 0);
  trace.message(1, 2);
  trace.add(3, { kind: EventKind.Receive, message: before + 1 });
  trace.load(2, 0);
  trace.load(3, 0);
  const read = trace.load(4, 0);
  expect(run(fasttrack, trace).pairs).toEqual([[write, read]]);
});
