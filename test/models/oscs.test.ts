import { describe, expect, test } from "vitest";
import { oscs } from "../../analysis/detectors/oscs/index.js";
import { EventKind } from "../../runtime/trace/format.js";
import { TraceBuilder } from "./builder.js";
import { Oracle } from "./oracle.js";
import { BARRIER, FLAGS, LOCKS, forAllTraces } from "./random.js";
import { run } from "./run.js";

const [X, Y, Z] = [0, 4, 8];
const [L, M] = LOCKS;
const CONDITION = 0xb000;
const SMALL_CACHES = { l1Bytes: 128, l1Ways: 2, l2Bytes: 256, l2Ways: 2, l3Bytes: 512, l3Ways: 2 };

class Program extends TraceBuilder {
  /** Unless it is `fresh`, the first line has its shared bit. */
  constructor(fresh = false) {
    super();
    if (!fresh) for (const thread of [1, 2]) this.load(thread, 60);
  }

  section(thread, body, lock = L) {
    this.lock(thread, lock);
    const sites = body(thread);
    this.unlock(thread, lock);
    return sites;
  }

  reader = (thread, offset = X) => this.section(thread, () => this.load(thread, offset));
  writer = (thread, value?) => this.section(thread, () => this.store(thread, X, 4, value));
  update = (thread, offset = X) => [this.load(thread, offset), this.store(thread, offset)];
}

describe.each(["base", "opt", "hw"])("%s", (variant) => {
  const analyze = (trace, parameters = {}) => run(oscs, trace, { variant, ...parameters });

  test.each([
    ["Figure 3a: a barrier", (trace) => trace.barrier([1, 2], BARRIER)],
    ["a message", (trace) => trace.message(1, 2)],
    ["a join", (trace) => [trace.finish(1), trace.join(2, 1)]],
    ["an atomic flag", (trace) => [trace.atomic(1, "store", FLAGS[0], 1), trace.atomic(2, "load", FLAGS[0])]],
  ])("%s orders two sections", (_, order) => {
    const trace = new Program();
    trace.writer(1);
    order(trace);
    trace.writer(2);
    expect(analyze(trace)).toMatchObject({ found: [], statistics: { "ordered conflicts": 1 } });
  });

  test("Figure 3b: additions to a sum commute, also if it is read again", () => {
    const trace = new Program();
    for (const thread of [1, 2, 3, 1]) trace.section(thread, () => [trace.update(thread), trace.load(thread, X)]);
    const { found, statistics } = analyze(trace);
    expect(found).toEqual([]);
    expect(statistics["unordered conflicts"]).toBeGreaterThan(0);
  });

  test("Figure 3c: a pointer is reset between the sections that set and use it", () => {
    const trace = new Program();
    const [set, reset, use] = [trace.writer(1), trace.writer(2), trace.reader(1)];
    const { pairs, found: [{ story }] } = analyze(trace);
    expect(pairs).toEqual([[set, reset], [reset, use]]);
    expect(story.kind).toBe("order-sensitive");
    expect(story.notes[0]).toContain(`at a.js:${set - 1}:1 and at a.js:${reset - 1}:1`);
    expect(story.notes[1]).toContain("the write by worker 1");
  });

  test("Figure 5: a maximum is a false positive when one thread has nothing greater", () => {
    const trace = new Program();
    const [, raise] = trace.section(1, trace.update);
    const compare = trace.reader(2);
    const { pairs, found: [{ story }] } = analyze(trace);
    expect(pairs).toEqual([[raise, compare]]);
    expect(story.notes[1]).toContain("the read by worker 2");
  });

  test("Figure 12: so is a flag that is read before a wait, but not after it", () => {
    const trace = new Program();
    const check = trace.reader(1);
    const [done] = trace.section(2, () => [trace.store(2, X), trace.release(2, CONDITION, "condition")]);
    trace.acquire(1, CONDITION, "condition");
    trace.reader(1);
    expect(analyze(trace).pairs).toEqual([[check, done]]);
  });

  test("Figure 13: so are the head and tail of a queue, which both read and one steps", () => {
    const trace = new Program();
    const [[, stepTail], readHead] = trace.section(1, () => [trace.update(1, Y), trace.load(1, Z)]);
    const [[, stepHead], readTail] = trace.section(2, () => [trace.update(2, Z), trace.load(2, Y)]);
    expect(analyze(trace).pairs).toEqual([[readHead, stepHead], [stepTail, readTail]]);
  });

  test("a hand-made lock is a mutex too", () => {
    const trace = new Program();
    const stores = [1, 2].map((thread) => [trace.atomic(thread, "compareExchange", L, 1, 0), trace.store(thread, X), trace.atomic(thread, "store", L, 0)][1]);
    expect(analyze(trace).pairs).toEqual([stores]);
  });

  test("races are left alone: under no lock, another lock, or one that was taken over", () => {
    const trace = new Program();
    trace.store(3, X);
    trace.section(4, () => trace.store(4, X), M);
    trace.lock(1, L);
    trace.store(1, X);
    trace.writer(2);
    expect(analyze(trace)).toMatchObject({ found: [], statistics: { "conflicts left out as races": 1 } });
  });

  test("a verdict waits for the outermost unlock", () => {
    const trace = new Program();
    trace.section(1, trace.update);
    trace.section(2, () => [trace.reader(2), trace.writer(2)], M);
    expect(analyze(trace).found).toEqual([]);
  });

  test("a loop leaves one verdict pending, and it is given once", () => {
    const trace = new Program();
    trace.section(1, trace.update);
    trace.section(2, () => Array.from({ length: 50 }, () => trace.load(2, X)));
    trace.reader(2, Y);
    expect(analyze(trace).found).toHaveLength(1);
  });

  test("an update stays one when its memory moves halfway through", () => {
    const trace = new Program();
    trace.section(1, trace.update);
    trace.section(2, () => [trace.load(2, X), trace.copy(3, X, 4, Z), trace.clear(3, X, 4), trace.store(2, Z)]);
    trace.section(1, () => trace.update(1, Z));
    trace.writer(1);
    expect(analyze(trace).found).toEqual([]);
  });

  test.each([
    ["its lock is cleared", (trace) => trace.clear(1, L, 4), 1],
    ["its thread ends, and the number is used again", (trace) => [trace.finish(1), trace.join(3, 1), trace.fork(3, 4)], 4],
  ])("a section is over when %s", (_, interrupt, thread) => {
    const trace = new Program();
    trace.lock(1, L);
    trace.load(1, X);
    interrupt(trace);
    const write = trace.section(thread, () => trace.store(thread, X), M);
    const [read, second] = trace.section(2, trace.update, M);
    expect(analyze(trace).pairs).toEqual([[write, read], [write, second]]);
  });

  test("the filter excuses a write of the value that was there, and no other", () => {
    const trace = new Program();
    const [first, same, other] = [trace.writer(1, 7), trace.writer(2, 7), trace.writer(1, 7 + 256)];
    expect(analyze(trace).pairs).toEqual([[first, same], [same, other]]);
    expect(analyze(trace, { redundantWrites: "filter" })).toMatchObject({ pairs: [[same, other]], statistics: { "redundant writes": 1 } });
  });

  test.each([
    ["nothing", () => {}, 0],
    ["a write of an unknown value", (trace) => trace.store(2, X), 1],
    ["an atomic write", (trace) => trace.atomic(2, "store", X, 9), 1],
  ])("the filter knows a value from a read, followed by %s", (_, between, findings) => {
    const trace = new Program();
    trace.section(1, () => trace.load(1, X, 4, 7));
    between(trace);
    trace.writer(2, 7);
    expect(analyze(trace, { redundantWrites: "filter" }).found).toHaveLength(findings);
  });
});

describe("the variants differ", () => {
  const byVariant = (trace, parameters = {}) => ["base", "opt", "hw"].map((variant) => run(oscs, trace, { variant, ...parameters }).pairs.length);

  test("in how many threads' accesses they keep", () => {
    const trace = new Program();
    for (const thread of [1, 2, 3]) trace.reader(thread);
    trace.writer(4);
    expect(byVariant(trace)).toEqual([3, 2, 2]);
  });

  test("in whether an access under no lock replaces one under a lock", () => {
    const trace = new Program();
    trace.reader(1);
    trace.load(1, X);
    trace.writer(2);
    expect(byVariant(trace)).toEqual([0, 1, 1]);
  });

  test("in nested locks", () => {
    const trace = new Program();
    trace.section(1, () => trace.section(1, () => trace.store(1, X), M));
    trace.writer(2);
    expect(byVariant(trace)).toEqual([1, 1, 0]);
  });

  test("in a block that is not yet shared", () => {
    const trace = new Program(true);
    trace.writer(1);
    trace.writer(2);
    expect(byVariant(trace)).toEqual([1, 1, 0]);
  });

  test("in what is evicted", () => {
    const trace = new Program();
    trace.section(1, () => trace.store(1, X, 12));
    trace.writer(2);
    expect(byVariant(trace)).toEqual([1, 1, 1]);
    expect(byVariant(trace, { ahbEntries: 2, ahbWays: 2 })).toEqual([1, 1, 0]);
  });
});

test.each([
  ["«a[i]»++;", 0],
  ["if (x) -- «a[i]»;", 0],
  ["(«a[i]»!)--;", 0],
  ["b[++(«a[i]»)];", 0],
  ["«a[i++]» = j++;", 1],
  ["j++; «a[i]» = 1;", 1],
])("a write in %s is an update, or else reported", (marked, findings) => {
  const trace = new Program();
  const place = { code: marked.replace(/[«»]/g, ""), column: marked.indexOf("«") + 1, endColumn: marked.indexOf("»") };
  for (const thread of [1, 2]) Object.assign(trace.definitions.sites[trace.writer(thread)][0], place);
  expect(run(oscs, trace).found).toHaveLength(findings);
});

test("hw takes an update for one when the shared bit comes between its read and its write", () => {
  const trace = new Program(true);
  trace.section(1, () => [trace.load(1, X), trace.load(2, 60), trace.store(1, X)]);
  trace.section(2, trace.update);
  expect(run(oscs, trace, { variant: "hw" })).toMatchObject({ found: [], statistics: { "AHB transfers": 1 } });
});

/** The definition of §2.4, by brute force. */
function specify(trace) {
  const unlocked = new Oracle(trace, ({ purpose }) => purpose !== "lock");
  const held = {};
  const spans = {};
  const accesses = [];
  for (const event of trace.events) {
    const { kind, thread, offset, purpose } = event;
    if (kind === EventKind.Access) accesses.push({ ...event, locks: held[thread] ?? [], span: spans[thread] });
    else if (purpose !== "lock") continue;
    else if (kind === EventKind.Acquire) [held[thread], spans[thread]] = [[...(held[thread] ?? []), offset], spans[thread] ?? []];
    else if ((held[thread] = held[thread].filter((lock) => lock !== offset)).length === 0) spans[thread] = undefined;
    if (kind === EventKind.Access) spans[thread]?.push(event);
  }
  const touches = ({ offset, size }, byte) => offset <= byte && byte < offset + size;
  const updates = ({ span }, byte, until = Infinity) => /r.*w/.test(span.filter((each) => touches(each, byte) && each.site <= until).map(({ writes }) => (writes ? "w" : "r")).join(""));
  const isCandidate = (a, b, byte) => touches(a, byte) && touches(b, byte) && unlocked.isRace(a.site, b.site) && a.locks.some((lock) => b.locks.includes(lock));
  const isLast = (a, b, byte) => !accesses.some((each) => each.site > a.site && each.site < b.site && each.thread === a.thread && each.writes === a.writes && touches(each, byte));
  const isClosed = ({ thread, span }) => spans[thread] !== span;
  return {
    accesses,
    mayReport: (a, b, byte) => isCandidate(a, b, byte) && !(updates(a, byte, b.site) && updates(b, byte)),
    mustReport: (a, b, byte) => isCandidate(a, b, byte) && isLast(a, b, byte) && isClosed(b) && !(updates(a, byte) && updates(b, byte)),
  };
}

const SHAPE = { lines: 2, bytes: 8, steps: 160, lock: 8, unlock: 5, message: 1, flag: 1, respawn: 0 };
const bytesOf = ({ address, size }) => Array.from({ length: size }, (_, index) => address + index);

test.each([
  [{ variant: "base" }, "ordered conflicts"],
  [{ variant: "opt" }, "ordered conflicts"],
  [{ variant: "hw", ...SMALL_CACHES, ahbEntries: 2, ahbWays: 2 }, "AHB evictions"],
  [{ variant: "hw", ...SMALL_CACHES, cores: 2, clockBits: 2 }, "clock overflows"],
])("with %o a report is order-sensitive on each of its bytes, and never a race", (parameters, exercised) => {
  let [reports, count] = [0, 0];
  forAllTraces({ ...SHAPE, respawn: 1 }, (trace) => {
    const oracle = new Oracle(trace);
    const { accesses, mayReport } = specify(trace);
    const at = (site) => accesses.find((each) => each.site === site);
    const { found, statistics } = run(oscs, trace, parameters);
    expect(found.filter((each) => oracle.isRace(each.earlier, each.later) || !bytesOf(each).every((byte) => mayReport(at(each.earlier), at(each.later), byte)))).toEqual([]);
    reports += found.length;
    count += statistics[exercised];
  }, 80);
  expect(reports).toBeGreaterThan(20);
  expect(count).toBeGreaterThan(20);
});

test("base reports each thread's last access that a later section is sensitive to", () => {
  let required = 0;
  forAllTraces(SHAPE, (trace) => {
    const { accesses, mustReport } = specify(trace);
    const reported = new Set(run(oscs, trace).found.flatMap((each) => bytesOf(each).map((byte) => `${each.earlier} ${byte}`)));
    const expected = accesses.flatMap((a) => bytesOf({ address: a.offset, size: a.size }).filter((byte) => accesses.some((b) => mustReport(a, b, byte))).map((byte) => `${a.site} ${byte}`));
    expect(expected.filter((each) => !reported.has(each))).toEqual([]);
    required += expected.length;
  }, 80);
  expect(required).toBeGreaterThan(100);
});
