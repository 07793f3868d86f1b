import fc from "fast-check";
import { expect, test } from "vitest";
import { scramble } from "../../analysis/advice/scramble.js";
import { EventKind } from "../../runtime/trace/format.js";
import { BARRIER, Script, adviceOn, inBursts, linesOf, repeat } from "./script.js";

const barriersOf = (write) => Object.fromEntries(adviceOn(write, "barrier").map((item) => [linesOf(item).join(), item]));

test("of two barriers in a row, only one can go", () => {
  const barriers = barriersOf((s) => repeat(10, () => [s.bump(1, 0), s.meet(1), s.meet(2), s.bump(2, 0), s.meet(3)]));
  expect([barriers[1].reason, barriers[2].reason].sort()).toEqual(["needed once others go", "orders nothing"]);
  expect(barriers[3]).toMatchObject({ verdict: "leave", meetings: 10, neededMeetings: 9 });
});

test("the work past a barrier is counted up to its first dependence, and speculation gains by it", () => {
  const { 1: barrier } = barriersOf((s) => {
    repeat(200, () => s.bump(1, 0));
    s.meet(1);
    repeat(150, () => s.bump(2, 512));
    s.at(9, () => s.load(2, 0));
    repeat(99, () => s.load(2, 512));
  });
  expect(barrier).toMatchObject({ canGo: false, independentShare: 399 / 400, leadingShare: 300 / 400, witness: { earlier: { writes: true }, later: { location: { line: 9 } } } });
  expect(barrier.speculation!.speedUp).toBeGreaterThan(1.1);
});

test.each<[string, (script) => unknown]>([
  ["data under a lock", (s) => [s.section(1, () => s.bump(1, 0), 7), s.meet(1), s.section(2, () => s.load(2, 0), 7)]],
  ["a counter that its first user has changed again", (s) => [s.atomic(1, "store", 0, 5), s.meet(1), s.atomic(1, "add", 0, 2), s.atomic(2, "add", 0, 2)]],
  ["a result that another party announces", (s) => [s.store(2, 0), s.meet(1), s.message(1, 3), s.load(3, 0)]],
  ["input that one party was sent", (s) => [s.store(3, 0), s.message(3, 1), s.meet(1), s.load(2, 0)]],
  ["an object that has moved", (s) => [s.store(1, 8), s.copy(3, 0, 64, 4104), s.meet(1), s.load(2, 4112)]],
])("a barrier is needed for %s", (_, write) => {
  expect(barriersOf(write)[1]).toMatchObject({ canGo: false, reason: "orders a conflict" });
});

test("what a fork has ordered needs no barrier", () => {
  expect(barriersOf((s) => [s.store(3, 0), s.fork(3, 1), s.fork(3, 2), s.meet(1), s.load(1, 0), s.load(2, 0)])[1].canGo).toBe(true);
});

test("no cell of an atomic histogram is taken for a barrier", () => {
  expect(barriersOf((s) => inBursts(1500, 1, (t, i) => s.at(1, () => s.atomic(t, "add", 4 * Math.floor(2048 * scramble(i >> 1, t * (i % 3))), 1))))).toEqual({});
});

/** A hand-made barrier for two, called from `line`, or from a line that was not noted. `serial` is the last arrival's own work. */
function meetByHand(s: Script, line: number | undefined, serial = () => {}) {
  const step = { file: "sync.js", line: 1, column: 1, within: "barrier" };
  const calledSite = line === undefined ? 0 : s.definitions.sites.push([step, { file: "a.js", line, column: 1, within: "" }]) - 1;
  for (const thread of [1, 2]) {
    s.definitions.sites[s.atomic(thread, "add", BARRIER, 1)] = [step];
    s.events.at(-1)!.calledSite = calledSite;
  }
  serial();
  s.atomic(2, "store", BARRIER, 0);
  s.atomic(2, "add", BARRIER + 64, 2);
  s.atomic(1, "load", BARRIER + 64);
}

test("a hand-made barrier is judged for each caller, unless some meeting has none", () => {
  const rounds = (s) => repeat(10, () => [s.bump(1, 0), meetByHand(s, 4), s.bump(1, 0), meetByHand(s, 5), s.bump(2, 0), meetByHand(s, 6)]);
  expect(barriersOf(rounds)).toMatchObject({ 4: { verdict: "remove" }, 5: { verdict: "leave" }, 6: { verdict: "leave" } });
  expect(barriersOf((s) => [rounds(s), s.bump(1, 0), meetByHand(s, undefined), s.bump(2, 0)])).toMatchObject({ 4: { verdict: "leave", reason: "callers unknown" } });
});

test("a barrier is needed for what the last to come does before it lets the others go", () => {
  expect(barriersOf((s) => [meetByHand(s, 4, () => void s.store(2, 0)), s.load(1, 0)])[4].reason).toBe("orders a conflict");
});

/** The conflicting pairs that messages, and the barriers that have not gone, put in order. */
function orderedConflicts({ events, definitions }: Script, gone: number[]): Set<string> {
  const known = [0, 1, 2, 3].map(() => new Set<number>());
  const sent = new Map<number, number[]>();
  const pairs = new Set<string>();
  let gathered: number[] = [];
  events.forEach((event, index) => {
    const own = known[event.thread];
    if (event.kind === EventKind.Send) sent.set(event.message, [...own]);
    if (event.kind === EventKind.Receive) for (const each of sent.get(event.message)!) own.add(each);
    if (event.kind === EventKind.Release) gathered = [...(event.thread === 1 ? [] : gathered), ...own];
    if (event.kind === EventKind.Acquire && !gone.includes(definitions.framesAt(event.site)[0].line)) for (const each of gathered) own.add(each);
    if (event.kind !== EventKind.Access) return;
    for (const earlier of own) {
      const { offset, size, writes } = events[earlier];
      if ((writes || event.writes) && offset < event.offset + event.size && event.offset < offset + size) pairs.add(`${earlier} ${index}`);
    }
    own.add(index);
  });
  return pairs;
}

test("with all the barriers gone that can go, every conflict is still in order", () => {
  const seen = { gone: 0, kept: 0 };
  const step = fc.tuple(fc.nat(7), fc.integer({ min: 1, max: 3 }), fc.nat(23), fc.constantFrom(1, 2, 4, 8));
  fc.assert(fc.property(fc.array(fc.noBias(step), { maxLength: 24, size: "max" }), (steps) => {
    const script = new Script();
    for (const [what, thread, place, size] of steps) {
      if (what < 4) script[what < 2 ? "load" : "store"](thread, place - (place % size), size);
      else if (what === 4) script.message(thread, 1 + ((thread + (place % 2)) % 3));
      else script.meet(what, what === 7 ? [1, 2] : [1, 2, 3]);
    }
    const barriers = script.advice().filter(({ kind }) => kind === "barrier");
    const gone = barriers.filter(({ canGo }) => canGo).flatMap(linesOf);
    const all = orderedConflicts(script, []);
    if (all.size > 0) seen.gone += gone.length;
    seen.kept += barriers.length - gone.length;
    expect(orderedConflicts(script, gone)).toEqual(all);
  }), { seed: 8, numRuns: 150 });
  expect(Math.min(seen.gone, seen.kept)).toBeGreaterThan(30);
});
