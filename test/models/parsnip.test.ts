import { describe, expect, test } from "vitest";
import { parsnip } from "../../analysis/detectors/parsnip/index.js";
import { TraceBuilder } from "./builder.js";
import { expectEqualToHb } from "./exact.js";
import { LOCKS } from "./random.js";
import { run } from "./run.js";

const SMALL = { cores: 4, l3Bytes: "256K" };
const TINY = { cores: 2, l1Bytes: 128, l1Ways: 2, l2Bytes: 256, l2Ways: 2, l3Bytes: 512, l3Ways: 2 };
const SOFTWARE = "resolved by software";
const [L1, L2] = LOCKS;

const statisticsOf = (trace: TraceBuilder, parameters = {}) => run(parsnip, trace, { ...SMALL, ...parameters }).statistics;

describe("Table 2", () => {
  /** Up to a step. Thread 3 starts at time 16, with that in the last entry of a full table. */
  function example(last: number) {
    const trace = new TraceBuilder();
    for (let time = 1; time <= 16; time++) {
      if (time > 1) trace.store(3, 64 * time, 1);
      if (time < 16) trace.release(3, L2);
    }
    const steps = [
      () => trace.store(1, 0, 1), () => trace.load(1, 0, 1), () => trace.release(1, L1), () => trace.load(1, 0, 1),
      () => trace.acquire(2, L1), () => trace.load(2, 0, 1), () => trace.release(2, L1),
      () => trace.acquire(3, L1), () => trace.store(3, 0, 1), () => trace.release(3, L1), () => trace.load(3, 0, 1),
      () => trace.release(3, L2), () => trace.store(3, 0, 1), () => trace.load(2, 0, 1),
    ];
    return { trace, sites: [0, ...steps.slice(0, last).map((step) => step())] };
  }

  const stepsThatCount = (label: string) => {
    const counts = Array.from({ length: 15 }, (_, last) => statisticsOf(example(last).trace)[label]);
    return counts.flatMap((count, step) => (step > 0 && count !== counts[step - 1] ? step : []));
  };

  test.each([{}, TINY, { bufferEntries: 0, speculation: false }])("races at steps 9 and 14 alone (%#)", (parameters) => {
    const { trace, sites } = example(14);
    expect(run(parsnip, trace, parameters).pairs).toEqual([[sites[4], sites[9]], [sites[13], sites[14]]]);
  });

  test("calls software at steps 1, 9 and 14, asks another table at 6, and is rejected at 11 and 13", () => {
    expect([SOFTWARE, "resolved by a remote table", "table rejections"].map(stepsThatCount)).toEqual([[1, 9, 14], [6], [11, 13]]);
  });
});

test("a thread's own read, made or predicted, does not let it write past another reader", () => {
  const trace = new TraceBuilder();
  const read = trace.load(1, 0, 8);
  trace.load(2, 0, 4);
  const otherRead = trace.load(1, 68, 4);
  // With no references, the next read goes to software, which predicts one of the bytes after it.
  trace.clear(1, 64, 4);
  trace.load(2, 64, 4);
  const pairs = [[read, trace.store(2, 0, 4)], [otherRead, trace.store(2, 68, 4)]];
  expect(run(parsnip, trace, SMALL).pairs).toEqual(pairs);
});

test("prediction leaves one software check for each line of a sweep", () => {
  const trace = new TraceBuilder();
  for (let offset = 0; offset < 256; offset += 4) trace.store(1, offset);
  expect([true, false].map((speculation) => statisticsOf(trace, { speculation })[SOFTWARE])).toEqual([4, 64]);
});

test("a buffer coalesces rejected epochs, and answers another core", () => {
  const trace = new TraceBuilder();
  for (let round = 0; round < 10; round++) trace.store(1, 0);
  trace.message(1, 2);
  trace.store(2, 0);
  expect(statisticsOf(trace, { tableEntries: 0 })).toMatchObject({ "table rejections": 11, "epoch buffer drains": 0, "resolved by an epoch buffer": 1, [SOFTWARE]: 1 });
  expect(statisticsOf(trace, { tableEntries: 0, bufferEntries: 0 })).toMatchObject({ "epoch buffer drains": 11, [SOFTWARE]: 2 });
});

test("an entry is used again once nothing refers to it", () => {
  const trace = new TraceBuilder();
  for (let round = 0; round < 40; round++) {
    trace.store(1, 0);
    trace.release(1, L1);
  }
  expect(statisticsOf(trace, { tableEntries: 2 })["table rejections"]).toBe(0);
});

test.each([[16, 0], [17, 1]])("a line with %i distinct references goes to 1:1 mode %i times", (threads, switches) => {
  const trace = new TraceBuilder();
  trace.store(1, 0, 64);
  for (let thread = 2; thread <= threads; thread++) {
    trace.message(1, thread);
    trace.store(thread, thread, 1);
  }
  expect(statisticsOf(trace)["switches to 1:1 mode"]).toBe(switches);
});

test("old lines pin a table until they have to leave with L1, which adaptive residence finds out", () => {
  const trace = new TraceBuilder();
  for (let line = 0; line < 400; line++) {
    trace.store(1, 64 * line);
    trace.release(1, L1);
  }
  const [llc, l1, adaptive] = ["llc", "l1", "adaptive"].map((residence) => statisticsOf(trace, { residence, l1Bytes: 512, bufferEntries: 4, window: 50, windowLimit: 4 }));
  expect([llc, l1, adaptive].map((each) => each["table rejections"])).toEqual([400 - 15, 0, 50 - 15]);
  expect(adaptive["residence switches"]).toBe(1);
});

test("the first race on each byte is that of hb at any capacity", () => {
  const variants = [
    { ...TINY, l1Bytes: "2K", l2Bytes: "4K", l3Bytes: "8K" },
    { ...TINY, tableEntries: 2, bufferEntries: 4, lineRefs: 3, window: 8, windowLimit: 0 },
    { ...TINY, tableEntries: 1, bufferEntries: 0, speculation: false, residence: "l1", lineBytes: 8, protocol: "msi" },
    { ...TINY, l3Bytes: "4K", tableEntries: 0, threadIds: 2, residence: "llc" },
  ];
  const [, cramped] = expectEqualToHb(parsnip, variants, 30);
  const labels = ["races", "resolved by a remote table", "table rejections", "epoch buffer drains", "line evictions", "switches to 1:1 mode", "predicted bytes", "residence switches"];
  for (const label of labels) expect(cramped[label], label).toBeGreaterThan(10);
});
