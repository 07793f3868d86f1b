import { expect, test } from "vitest";
import { hwIf } from "../../analysis/detectors/hw-if/index.js";
import { siteOf } from "../../analysis/execution/origin.js";
import { TraceEvent } from "../../analysis/trace/event.js";
import { EventKind } from "../../runtime/trace/format.js";
import { TraceBuilder } from "./builder.js";
import { Oracle } from "./oracle.js";
import { LOCKS, forAllTraces } from "./random.js";
import { run } from "./run.js";

const [X, Y, Z] = [0, 64, 128];
const [LOCK] = LOCKS;
const SMALL = { l1Bytes: "1K", l2Bytes: "4K", l3Bytes: "16K" };
const ATOMIC_READ = 6;

const isAccess = ({ kind }: TraceEvent) => kind === EventKind.Access || kind === EventKind.Atomic;
const play = (trace: TraceBuilder, parameters = {}) => run(hwIf, trace, { ...SMALL, ...parameters });

/** A Watch that follows `events`, for the read at a site, which also stands for the test. */
function watchOf(events: TraceEvent[], read: number, first = read): Partial<TraceEvent> {
  const { kind, thread, offset, size } = events.find(({ site }) => site === read)!;
  const ageOf = (at: number) => events.filter((event) => isAccess(event) && event.site > at).length;
  return {
    kind: EventKind.Watch, host: thread, thread, region: 1, offset, size, site: read, testSite: read,
    wasRead: true, accessKind: kind === EventKind.Atomic ? ATOMIC_READ : 0, firstAge: ageOf(first), lastAge: ageOf(read),
  };
}

class Ifs extends TraceBuilder {
  /** Returns the site of the test. */
  open(read: number, fields: Partial<TraceEvent> = {}, first = read): number {
    const watch = watchOf(this.events, read, first);
    this.add(watch.thread!, { ...watch, ...fields });
    return read;
  }

  close = (thread: number, fields = {}) => this.add(thread, { kind: EventKind.Unwatch, ...fields });
  retest = (thread: number, testSite: number) => this.add(thread, { kind: EventKind.Retest, testSite, site: this.definitions.sites.length + 1 });

  locked(thread: number, work: () => number): number {
    this.lock(thread, LOCK);
    const site = work();
    this.unlock(thread, LOCK);
    return site;
  }
}

test("Figures 1 and 7a: a racing write is found, whether or not the branch uses the place", () => {
  const t = new Ifs();
  const pair = [t.open(t.load(1, X)), t.store(2, X)];
  t.close(1);
  t.store(2, X);
  const { pairs, found, metadataBytes } = play(t);
  expect(pairs).toEqual([pair]);
  expect(found[0].story).toMatchObject({ kind: "if-condition", notes: [expect.stringContaining("data race"), expect.any(String)] });
  expect(metadataBytes).toBe(775);
});

test.each([["a", Y, 2], ["b", X, 3]])("Figure 2%s: so is one under the lock that the test had", (_, used, steps) => {
  const t = new Ifs();
  const pair = [t.open(t.locked(1, () => t.load(1, X))), t.locked(2, () => t.store(2, X))];
  t.locked(1, () => t.load(1, used));
  t.close(1);
  const { pairs, found } = play(t);
  expect(pairs).toEqual([pair]);
  expect(found[0].story!.steps).toHaveLength(steps);
  expect(found[0].story!.notes[0]).not.toContain("data race");
});

test("Figure 5: the thread's own write is no finding", () => {
  const t = new Ifs();
  t.open(t.load(1, X));
  t.store(1, X);
  t.load(1, X);
  t.close(1);
  const { found, cycles } = play(t);
  expect(found).toEqual([]);
  expect(cycles!.total - cycles!.baseline).toBe(2 * 500);
});

test("Figure 7b: a write between the condition's two reads is found, though the branch is empty", () => {
  const t = new Ifs();
  const argument = t.load(1, X);
  t.atomic(1, "compareExchange", Y, 7);
  const write = t.store(2, X);
  const compared = t.open(t.load(1, X), {}, argument);
  t.close(1);
  expect(play(t).pairs).toEqual([[compared, write]]);
});

test.each([[false, 1], [true, 0]])("Figure 8: a read of what the inner if has just written, with atomics %s", (isAtomic, count) => {
  const t = new Ifs();
  t.lock(1, LOCK);
  const inner = t.open(isAtomic ? t.atomic(1, "load", X) : t.load(1, X));
  const [, read] = isAtomic ? [t.atomic(1, "store", X, 1), t.atomic(2, "load", X)] : [t.store(1, X), t.load(2, X)];
  t.store(1, Y);
  t.close(1);
  t.unlock(1, LOCK);
  expect(play(t)).toMatchObject({ pairs: [[inner, read]].slice(0, count), statistics: { "Nacks of reads of an operand": 1 } });
});

test("reads and false sharing are Nacked, and not reported", () => {
  const t = new Ifs();
  t.open(t.load(1, X, 1));
  t.load(2, X, 1);
  t.store(2, X + 1, 1);
  t.store(2, Y);
  t.load(1, X, 1);
  t.close(1);
  expect(play(t)).toMatchObject({ found: [], statistics: { "Nacks of reads of an operand": 1, "Nacks of false sharing": 1, "Nacks of writes to an operand": 0 } });
});

test("a write counts from the read on, though the Watch is recorded later", () => {
  const t = new Ifs();
  t.store(2, Y);
  const [late, early, write] = [t.load(1, Y), t.load(1, X), t.store(2, X)];
  t.open(late);
  t.open(early, { branch: 1 });
  expect(play(t).pairs).toEqual([[early, write]]);
});

test.each([
  ["tests again", (t, site) => (t.retest(1, site), t.atomic(1, "load", X), t.store(1, Y), t.close(1)), {}],
  ["acts through a compare-exchange", (t, site) => (t.atomic(1, "load", X), t.retest(1, site), t.atomic(1, "compareExchange", X, 9, 7), t.close(1)), {}],
  ["waits", (t) => (t.store(1, Y), t.close(1, { waits: true })), {}],
  ["only takes a lock", (t) => (t.lock(1, LOCK), t.close(1)), {}],
  ["follows an early exit and leaves the place alone", (t) => (t.store(1, Y), t.close(1)), { goesOn: true }],
])("an atomic write is excused if the branch %s", (_, rest, fields) => {
  const t = new Ifs();
  const pair = [t.open(t.atomic(1, "load", X), fields), t.atomic(2, "store", X, 7)];
  rest(t, pair[0]);
  expect(play(t).pairs).toEqual([]);
  expect(play(t, { everyWrite: true }).pairs).toEqual([pair]);
});

test("a waiter's write to a lock that the thread holds is excused", () => {
  const t = new Ifs();
  t.atomic(1, "compareExchange", LOCK, 1);
  t.open(t.atomic(1, "load", LOCK));
  t.atomic(2, "exchange", LOCK, 2);
  t.atomic(1, "store", LOCK, 0);
  t.close(1);
  expect(play(t)).toMatchObject({ found: [], statistics: { "Nacks of writes to an operand": 1 } });
});

test("the first Unwatch of a flat nest leaves the outer if unwatched", () => {
  const t = new Ifs();
  const outer = t.open(t.load(1, X));
  t.open(t.load(1, Y), { branch: 1 });
  t.close(1, { branch: 1 });
  const write = t.store(2, X);
  t.close(1);
  expect(play(t).pairs).toEqual([[outer, write]]);
  expect(play(t, { nesting: "flat" })).toMatchObject({ found: [], statistics: { "ifs cut short by an inner Unwatch": 1 } });
});

test("two threads that Nack each other are a deadlock, and the first stalls until the other's Unwatch", () => {
  const t = new Ifs();
  t.open(t.load(1, X));
  t.open(t.load(2, Y));
  t.load(1, Y);
  t.load(2, X);
  t.close(2);
  t.close(1);
  const { statistics, cycles } = play(t);
  expect(statistics["deadlocks broken"]).toBe(1);
  // Thread 1 waits for the other's miss and Unwatch.
  expect(cycles!.total - cycles!.baseline).toBe(4 * 500 + 30 + 500);
});

test("memory that is reused is no longer watched", () => {
  const t = new Ifs();
  t.open(t.load(1, Z));
  t.clear(2, Z, 4);
  t.store(2, Z);
  expect(play(t).found).toEqual([]);
});

test("a trace without boundaries says so", () => {
  const t = new Ifs();
  t.load(1, X);
  t.store(2, X);
  expect(play(t).statistics).toEqual({ "if boundaries": expect.stringMatching(/^none, so nothing was checked/) });
});

/** Makes every other plain read the condition of an `if`, which its thread tests up to two of its events later. */
function addIfs(trace: TraceBuilder) {
  const original = trace.events.splice(0);
  const ifs = original.filter(({ kind, writes, site }) => kind === EventKind.Access && !writes && site % 2 === 0).flatMap((read, branch) => {
    const own = original.filter(({ thread, site, kind }) => thread === read.thread && site >= read.site && kind !== EventKind.Finish);
    const tested = own[Math.min(branch % 3, own.length - 1)].site;
    const ended = own[Math.min(2 + (branch % 7), own.length - 1)].site;
    const touching = original.filter((event) => isAccess(event) && event.site > read.site && event.site <= ended && event.offset < read.offset + read.size && read.offset < event.offset + event.size);
    const isOverwritten = touching.some(({ thread, writes, site }) => thread === read.thread && writes && site <= tested);
    return isOverwritten ? [] : [{ read, branch, tested, ended, touching }];
  });
  for (const event of original) {
    trace.events.push(event);
    for (const { read, branch, tested, ended } of ifs) {
      if (event.site === tested) trace.events.push(Object.assign(new TraceEvent(), watchOf(trace.events, read.site), { branch }));
      if (event.site === ended) trace.events.push(Object.assign(new TraceEvent(), { kind: EventKind.Unwatch, host: read.thread, thread: read.thread, branch }));
    }
  }
  return ifs;
}

test.each([
  ["the paper's table", {}],
  ["two entries and one core", { watchEntries: 2, cores: 1 }],
])("with %s, findings are accesses during the branch, and none that SW-IF could confirm is lost but by overflow", (_, machine) => {
  const seen = { confirmable: 0, races: 0, discarded: 0 };
  forAllTraces({ lines: 2, bytes: 8, steps: 80, atomicData: 2 }, (trace) => {
    const oracle = new Oracle(trace);
    const ifs = addIfs(trace);
    const { found, statistics } = play(trace, machine);
    const every = play(trace, { ...machine, everyWrite: true }).pairs;
    for (const { earlier, later, story } of found) {
      const { read, touching } = ifs.find((each) => each.read.site === earlier)!;
      expect(touching.filter(({ thread }) => thread !== read.thread).map(({ site }) => site)).toContain(later);
      if (!story!.notes[0].includes("data race")) continue;
      expect(oracle.isRace(siteOf(story!.steps.at(-2)!.origin), later)).toBe(true);
      seen.races++;
    }
    seen.discarded += Number(statistics["entries discarded"] ?? 0);
    if (statistics["entries discarded"] !== 0) return;
    for (const { read, tested, touching } of ifs) {
      const writes = touching.filter(({ thread, writes }) => thread !== read.thread && writes);
      for (const { site } of writes) if (site > tested) expect(every).toContainEqual([read.site, site]);
      const uses = touching.filter(({ thread, site }) => thread === read.thread && site > tested);
      const lastUse = uses.find(({ writes }) => writes) ?? uses.at(-1);
      if (!writes.some(({ site }) => site < (lastUse?.site ?? 0))) continue;
      expect(found.map(({ earlier }) => earlier)).toContain(read.site);
      seen.confirmable++;
    }
  }, 80);
  expect(seen.races).toBeGreaterThan(20);
  expect("watchEntries" in machine ? seen.discarded : seen.confirmable).toBeGreaterThan(10);
});
