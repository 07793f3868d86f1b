// What a model hears of a trace.
import { expect, test } from "vitest";
import { Execution } from "../../analysis/execution/index.js";
import type { Access, Sync } from "../../analysis/execution/listener.js";
import { kindOf, originOf, recordedThreadOf, siteOf } from "../../analysis/execution/origin.js";
import { VectorClocks } from "../../analysis/execution/vector-clocks.js";
import { Placement } from "../../analysis/machine/placement.js";
import { EventKind } from "../../runtime/trace/format.js";
import { TraceBuilder } from "./builder.js";
import { Oracle } from "./oracle.js";
import { forAllTraces } from "./random.js";

const nothing = () => undefined;

test("its acquires and releases order exactly what happens-before does, though thread numbers are used again", () => {
  let reused = 0;
  forAllTraces({ atomicData: 2, respawn: 3 }, (trace) => {
    const oracle = new Oracle(trace);
    const clocks = new VectorClocks();
    const past: { site: number; thread: number; time: number }[] = [];
    const access = ({ thread, origin }: Access) => {
      const site = siteOf(origin);
      expect(past.map((each) => clocks.covers(thread, each.thread, each.time))).toEqual(past.map((each) => oracle.isOrdered(each.site, site)));
      past.push({ site, thread, time: clocks.timeOf(thread) });
    };
    new Execution(trace).play({
      access, atomic: access, clear: nothing,
      acquire: (thread, sync) => clocks.acquire(thread, sync),
      release: (thread, sync, _, replaces) => clocks.release(thread, sync, replaces),
      forget: (sync) => clocks.forget(sync),
    });
    expect(past.length).toBe(oracle.accesses.length);
    reused += new Set(oracle.accesses.map(({ thread }) => thread)).size - new Set(past.map(({ thread }) => thread)).size;
  });
  expect(reused).toBeGreaterThan(20);
});

test("messages and ended threads are forgotten, and a broadcast only after its last receipt", () => {
  const trace = new TraceBuilder();
  for (let child = 4; child < 50; child++) {
    trace.fork(1, child);
    trace.message(child, 1);
    trace.finish(child);
    trace.join(1, child);
  }
  trace.add(1, { kind: EventKind.Send, message: 100 });
  trace.add(1, { kind: EventKind.Send, message: 101 });
  for (const thread of [2, 3]) trace.add(thread, { kind: EventKind.Receive, message: 100 });
  const live = new Set<Sync>();
  const [threads, addresses] = [new Set(), new Set()];
  let acquires = 0;
  new Execution(trace).play({
    access: nothing, clear: nothing,
    release: (thread, sync) => [live.add(sync), threads.add(thread), addresses.add(sync.address)],
    acquire: (_, sync) => (acquires += Number(live.has(sync))),
    forget: (sync) => live.delete(sync),
  });
  expect([live.size, threads.size, addresses.size, acquires]).toEqual([0, 2, 2, 46 * 3 + 2]);
});

test("an access comes line by line, and what is untracked not at all", () => {
  const trace = new TraceBuilder();
  trace.store(1, 28, 40);
  trace.add(1, { kind: EventKind.Access, offset: 0, size: 4, untracked: true });
  const heard: number[][] = [];
  new Execution(trace).play({ lineBytes: 32, access: ({ address, size }) => heard.push([address, size]), clear: nothing });
  expect(heard).toEqual([[28, 4], [32, 32], [64, 4]]);
});

test("a copy goes in an order that overwrites nothing unread, and a lock that moves is the same lock", () => {
  const trace = new TraceBuilder();
  trace.lock(1, 4000);
  trace.copy(1, 4000, 200, 4040);
  trace.clear(1, 4000, 40);
  trace.unlock(1, 4040);
  const heard: unknown[] = [];
  const section = (_: number, lock: Sync) => heard.push(lock);
  new Execution(trace).play({ access: nothing, clear: nothing, copy: (...range) => heard.push(range), lock: section, unlock: section });
  expect(heard.slice(1, -1)).toEqual([[4096, 4136, 104], [4056, 4096, 40], [4000, 4040, 56]]);
  expect(heard.at(-1)).toBe(heard[0]);
});

test("sections are well formed when a lock is taken twice, taken over or never taken", () => {
  const trace = new TraceBuilder();
  for (const step of ["lock 1", "lock 1", "unlock 1", "lock 2", "unlock 1", "unlock 2", "unlock 2"]) trace[step.split(" ")[0]](Number(step.at(-1)), 0);
  const heard: string[] = [];
  new Execution(trace).play({ access: nothing, clear: nothing, lock: (thread) => heard.push(`+${thread}`), unlock: (thread) => heard.push(`-${thread}`) });
  expect(heard).toEqual(["+0", "-0", "+1", "-1"]);
});

test("an origin holds its largest parts exactly", () => {
  const origin = originOf(2 ** 29 - 1, 2 ** 20 - 1, 9);
  expect([siteOf(origin), recordedThreadOf(origin), kindOf(origin)]).toEqual([2 ** 29 - 1, 2 ** 20 - 1, 9]);
});

test("a thread starts on the core that has been idle longest, and stays there", () => {
  const switches: number[][] = [];
  const placement = new Placement(2, (...change) => switches.push(change));
  expect([0, 1, 2, 1, 0].map((thread) => placement.run(thread))).toEqual([0, 1, 0, 1, 0]);
  placement.end(0);
  expect([placement.run(3), switches]).toEqual([0, [[0, 0, 2], [0, 2, 0]]]);
});
