import { describe, expect, test } from "vitest";
import { hb } from "../../analysis/detectors/backends.js";
import { reenact } from "../../analysis/detectors/reenact/index.js";
import { EventKind } from "../../runtime/trace/format.js";
import { TraceBuilder } from "./builder.js";
import { Oracle } from "./oracle.js";
import { forAllTraces } from "./random.js";
import { run } from "./run.js";

const [X, Y, Z, LOCK] = [0, 64, 128, 0x8000];
const SMALL = { l3Bytes: "128K" };
const TINY = { l1Bytes: 64, l1Ways: 1, l2Bytes: 128, l2Ways: 2, l3Bytes: "1K", maxEpochs: 2, idRegisters: 2, maxInst: 5 };
const UNLIMITED = { ...SMALL, maxEpochs: 64, idRegisters: 64, l2Ways: 64 };
const analyze = (trace, machine = {}) => run(reenact, trace, { ...SMALL, ...machine });
const noteOf = ({ notes }, label) => notes.find((note) => note.startsWith(label));
const patternsOf = (trace, machine) => [...new Set(analyze(trace, machine).found.map((each) => /^Pattern: ([^:.]*)/.exec(noteOf(each, "Pattern"))[1]))];
const NONE = "none of the four matches";

class Program extends TraceBuilder {
  /** Reads each offset in turn, three times over and from the same places. */
  spin(thread, value, ...offsets) {
    const sites = offsets.map((offset) => this.load(thread, offset, 4, value));
    for (let turn = 1; turn < 3; turn++) sites.forEach((site, at) => this.add(thread, { kind: EventKind.Access, offset: offsets[at], size: 4, site, hasValue: true, low: value }));
    return sites[0];
  }

  update(thread, offset, from, to) {
    return [this.load(thread, offset, 4, from), this.store(thread, offset, 4, to)];
  }

  lockedUpdate(thread, ...rest) {
    this.lock(thread, LOCK);
    this.update(thread, ...rest);
    this.unlock(thread, LOCK);
  }

  /** Makes that many epochs, each on a line of its own. */
  work(thread, epochs) {
    for (let epoch = 0; epoch < epochs; epoch++) {
      this.release(thread, LOCK + 64 * thread);
      this.store(thread, 1024 + 64 * epoch);
    }
  }

  refuse(thread, offset, writes, fields = {}) {
    return this.add(thread, { kind: EventKind.Access, offset, size: 4, accessKind: Number(writes), writes, refused: true, ...fields });
  }
}

describe("Figure 6", () => {
  test("(a) a count under a lock, and a spin on it, is a hand-crafted barrier", () => {
    const trace = new Program();
    for (const thread of [1, 2, 3]) {
      trace.lockedUpdate(thread, X, 4 - thread, 3 - thread);
      if (thread < 3) trace.spin(thread, 3 - thread, X);
    }
    for (const thread of [3, 1, 2]) trace.load(thread, X, 4, 0);
    expect(patternsOf(trace)).toEqual(["hand-crafted barrier"]);
    expect(noteOf(analyze(trace).found[0], "Repair")).toMatch(/use a Barrier/);
  });

  test("(b) a spin on a variable that another thread sets is a hand-crafted flag", () => {
    const trace = new Program();
    const spin = trace.spin(2, 0, X);
    const set = trace.store(1, X, 4, 1);
    const exit = trace.load(2, X, 4, 1);
    const lower = trace.store(2, X, 4, 0);
    const { pairs, found } = analyze(trace);
    expect(pairs).toEqual([[spin, set], [set, exit], [set, lower]]);
    expect(patternsOf(trace)).toEqual(["hand-crafted flag"]);
    expect(found[0].notes).toEqual([
      expect.stringContaining(`reads 0 at a.js:${spin}:1 (3 times, from access 1 of its epoch); worker 1 writes 1 at a.js:${set}:1`),
      expect.stringMatching(/^Pattern: hand-crafted flag/),
      expect.stringMatching(/^Repair: .*Atomics\.store/),
      expect.stringMatching(/^Rollback: still possible.*holding the consumer/),
    ]);
  });

  test.each([["only waits", false], ["counts too", true]])("(c) a counter is detected and unmatched, when the parent %s", (_, counts) => {
    const trace = new Program();
    if (counts) trace.lockedUpdate(1, X, -1, 0);
    trace.spin(1, 0, X, Y);
    trace.lockedUpdate(2, X, 0, 1);
    trace.lockedUpdate(3, X, 1, 2);
    trace.load(1, X, 4, 2);
    expect(patternsOf(trace)).toEqual([NONE]);
  });

  test("(d) the index is clean with its lock, and a missing lock without", () => {
    const [locked, bare] = [new Program(), new Program()];
    for (const thread of [1, 2]) locked.lockedUpdate(thread, X, thread - 1, thread);
    const [[, write], [read]] = [1, 2].map((thread) => bare.update(thread, X, thread - 1, thread));
    expect(analyze(locked).pairs).toEqual([]);
    expect(analyze(bare).pairs[0]).toEqual([write, read]);
    expect(patternsOf(bare)).toEqual(["missing lock"]);
  });

  test("(e) two phases are clean with their barrier, and a missing barrier without", () => {
    const phases = (between) => {
      const trace = new Program();
      trace.store(1, X);
      trace.store(2, Y);
      between(trace);
      trace.load(1, Y);
      trace.load(2, X);
      return trace;
    };
    expect(patternsOf(phases((trace) => trace.barrier([1, 2], LOCK)))).toEqual([]);
    expect(patternsOf(phases(() => {}))).toEqual(["missing barrier"]);
  });
});

describe("patterns", () => {
  test("Figure 3(b): the spin of a barrier may be on another variable", () => {
    const trace = new Program();
    trace.lockedUpdate(1, X, 0, 1);
    trace.spin(1, 0, Y);
    trace.lockedUpdate(2, X, 1, 2);
    trace.store(2, Y, 4, 1);
    trace.load(1, Y, 4, 1);
    expect(patternsOf(trace)).toEqual(["hand-crafted barrier"]);
  });

  test("a flag whose consumer comes last is detected and unmatched", () => {
    const trace = new Program();
    trace.store(1, X, 4, 1);
    trace.load(2, X, 4, 1);
    expect(patternsOf(trace)).toEqual([NONE]);
  });

  test("a race on the data behind a flag names the spin", () => {
    const trace = new Program();
    const spin = trace.spin(2, 0, X);
    trace.update(1, Y, 0, 1);
    trace.store(1, X, 4, 1);
    trace.load(2, X, 4, 1);
    trace.update(2, Y, 1, 2);
    expect(noteOf(analyze(trace).found.find(({ address }) => address === Y), "Pattern")).toMatch(`hand-crafted flag: the threads pass this data through the spin at a.js:${spin}:1`);
  });

  test.each([
    ["c[0]++;", "missing lock"], ["--c[0];", "missing lock"], ["c[0] >>>= 1;", "missing lock"], ["c[0] = -1;", NONE], ["i++, c[0] = i++;", NONE],
  ])("the one write that is recorded for `%s` is matched by its source", (code, pattern) => {
    const trace = new Program();
    const column = code.indexOf("c[0]") + 1;
    for (const thread of [1, 2]) Object.assign(trace.definitions.sites[trace.store(thread, X)][0], { code, column, endColumn: column + 4 });
    expect(patternsOf(trace)).toEqual([pattern]);
  });

  test("a lost update would squash the thread that read too early", () => {
    const trace = new Program();
    for (const thread of [1, 2]) trace.load(thread, X);
    for (const thread of [1, 2]) trace.store(thread, X);
    expect(analyze(trace).statistics["squashes needed"]).toBe(1);
    expect(patternsOf(trace)).toEqual(["missing lock"]);
  });

  test("§7.3.2: a thread far past a missing barrier is rolled back only by the Cautious design", () => {
    const trace = new Program();
    trace.store(1, X);
    trace.load(1, Y);
    trace.work(1, 5);
    trace.store(2, Y);
    trace.load(2, X);
    expect(patternsOf(trace)).toEqual([NONE]);
    expect(noteOf(analyze(trace).found[0], "Rollback")).toMatch("no longer possible");
    expect(patternsOf(trace, { maxEpochs: 8 })).toEqual(["missing barrier"]);
  });

  test("what an address held before it was cleared is not in a signature", () => {
    const trace = new Program();
    trace.update(1, X, 0, 1);
    trace.clear(1, X, 4);
    trace.work(1, 1);
    const write = trace.store(1, X, 4, 5);
    trace.update(2, X, 5, 6);
    trace.clear(2, X, 4);
    expect(noteOf(analyze(trace).found[0], "Signature")).toMatch(`Signature: worker 1 writes 5 at a.js:${write}:1`);
    expect(patternsOf(trace)).toEqual([NONE]);
  });

  test.each([
    ["probably a missing lock", (trace) => trace.refuse(2, X, false, { site: trace.update(1, X, 0, 1)[0] })],
    ["probably a hand-crafted flag", (trace) => (trace.spin(1, 0, X), trace.refuse(2, X, true))],
    [NONE, (trace) => (trace.update(1, X, 0, 1), trace.refuse(2, X, false))],
  ])("a trace that ends at a refused access says so: %s", (pattern, write) => {
    const trace = new Program();
    write(trace);
    expect(patternsOf(trace)).toEqual([pattern]);
    expect(noteOf(analyze(trace).found[0], "The recorded run stopped worker 2")).toMatch("--on-race continue");
  });
});

describe("buffering", () => {
  const distantRace = (between) => {
    const trace = new Program();
    trace.store(1, X);
    between(trace);
    trace.load(2, X);
    return trace;
  };
  const foundAndUndoable = (trace, machine) => {
    const { statistics } = analyze(trace, machine);
    return [statistics["races detected"], statistics["races within the rollback window"]];
  };

  test("MaxEpochs ends rollback, and the scrubber ends detection", () => {
    expect([3, 4, 31, 32].map((epochs) => foundAndUndoable(distantRace((trace) => trace.work(1, epochs))))).toEqual([[1, 1], [1, 0], [1, 0], [0, 0]]);
  });

  test.each([[{ maxSize: 64 }], [{ maxInst: 1 }]])("%o ends an epoch", (limit) => {
    const trace = distantRace((each) => [Y, Z].forEach((offset) => each.load(1, offset)));
    expect(foundAndUndoable(trace, { maxEpochs: 2 })).toEqual([1, 1]);
    expect(foundAndUndoable(trace, { maxEpochs: 2, ...limit })).toEqual([1, 0]);
  });

  test("a full set commits the running epoch", () => {
    const { pairs, statistics } = analyze(distantRace((trace) => [Y, Z].forEach((offset) => trace.load(1, offset))), TINY);
    expect(pairs).toEqual([]);
    expect(statistics).toMatchObject({ epochs: 3, "commits forced by a full set": 1 });
  });

  test("an epoch takes its predecessors in other cores with it", () => {
    expect(foundAndUndoable(distantRace((trace) => (trace.message(1, 3), trace.work(3, 5))))).toEqual([1, 0]);
  });

  test("the order that a race adds hides a later one", () => {
    const trace = distantRace((each) => each.store(1, Y));
    trace.work(2, 1);
    trace.load(2, Y);
    expect(new Oracle(trace).races()).toHaveLength(2);
    expect(analyze(trace).found.map(({ address }) => address)).toEqual([X]);
  });

  test("costs follow Table 1", () => {
    const trace = new Program();
    trace.load(1, X);
    trace.release(1, LOCK);
    trace.load(1, X);
    expect(analyze(trace).cycles).toEqual({ baseline: 253 + 2, total: 253 + 2 + 2 * 30 + 2 + 2 });
  });

  test("too few registers are refused", () => {
    expect(() => analyze(new Program(), { idRegisters: 3 })).toThrow("must be at least maxEpochs");
  });
});

test.each([
  ["the paper's machine", {}, 3],
  ["tiny caches", TINY, 3],
  ["more threads than cores", { ...TINY, l2Bytes: 256, cores: 2, idRegisters: 3 }, 5],
])("with %s, every report is a race, at worst between words", (_, machine, threads) => {
  let [races, conflicts, displaced] = [0, 0, 0];
  forAllTraces({ threads, atomicData: 1 }, (trace) => {
    const oracle = new Oracle(trace);
    const { found, statistics } = analyze(trace, machine);
    expect(found.filter(({ earlier, later, story }) => !oracle.isRace(earlier, later, story ? 4 : 1))).toEqual([]);
    races += found.filter(({ story }) => !story).length;
    conflicts += found.filter(({ story }) => story).length;
    displaced += statistics["versions displaced"] + statistics["versions scrubbed"];
  }, 120);
  expect(races).toBeGreaterThan(20);
  expect(conflicts).toBeGreaterThan(0);
  expect(displaced).toBeGreaterThanOrEqual("l2Bytes" in machine ? 100 : 0);
});

test("unlimited buffering finds the first race", () => {
  let racy = 0;
  forAllTraces({ threads: 5, message: 12, barrier: 4 }, (trace) => {
    const [first] = new Oracle(trace).races(4);
    expect(analyze(trace, UNLIMITED).pairs[0]?.[1]).toBe(first?.[1]);
    if (first) racy++;
  });
  expect(racy).toBeGreaterThan(30);
});

test("in cleared and moved memory, it reports only accesses that hb does", () => {
  let races = 0;
  forAllTraces({ clear: 3, copy: 3, lines: 2 }, (trace) => {
    const racing = new Set(run(hb, trace).pairs.map(([, later]) => later));
    const found = analyze(trace).found.filter(({ story }) => !story);
    expect(found.filter(({ later }) => !racing.has(later))).toEqual([]);
    races += found.length;
  }, 80);
  expect(races).toBeGreaterThan(20);
});
