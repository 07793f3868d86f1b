// What only the fast backend can get wrong: checks that overlap in time, and histories that grow.
import fc from "fast-check";
import { expect, test } from "vitest";
import { READ, WRITE } from "../../runtime/backends/access.js";
import { fast } from "../../runtime/backends/fast/index.js";
import { reference } from "../../runtime/backends/reference.js";
import { Effect } from "../../runtime/lard.js";
import { ThreadKind } from "../../runtime/sync/threads.js";
import { createWorld, operation, racesOf } from "./world.js";

const write = ({ lard, region }, index, site) => lard.access(region, index * 4, index * 4 + 4, WRITE, site);

/** Runs `rival` once, at the moment when `holder.time` is next read: between a check's test and its mark. */
function interleave(holder, skip, rival) {
  const { time } = holder;
  Object.defineProperty(holder, "time", {
    configurable: true,
    get() {
      if (skip-- > 0) return time;
      Object.defineProperty(holder, "time", { value: time, writable: true });
      rival();
      return time;
    },
  });
}

function overlapWithOwner(rivalIndex) {
  const world = createWorld(fast);
  const [owner, rival] = world.hosts;
  write(owner, 0, 1);
  write(owner, 1, 1);
  const shortcut = owner.lard.shortcut(owner.region, 0, 512, 2, WRITE);
  interleave(shortcut.epoch, 0, () => write(rival, rivalIndex, 20));
  expect(shortcut.tryAccess(5, 10)).toBe(true);
  expect(world.races).toEqual([]);
  return { world, owner };
}

const synchronizations = {
  "a release": ({ lard }) => lard.send(),
  "an acquire": ({ lard }) => lard.receive([]),
  "an atomic load": ({ lard, region }) => lard.atomic(region, 1024, 2, operation(Effect.Load), 30),
  "a switch of thread": ({ lard }) => lard.switchThread(lard.threads.add(ThreadKind.Logical, 0)),
};

test.each(Object.entries(synchronizations))("a write during an owner's check is raised at %s", (_, synchronize) => {
  const { world, owner } = overlapWithOwner(5);
  expect(racesOf(world, () => synchronize(owner))).toMatchObject([{ late: true, own: { site: 10 }, others: [{ site: 20, start: 20, end: 24 }] }]);
});

test("a write to a neighbour during an owner's check is no race", () => {
  const { world, owner } = overlapWithOwner(6);
  expect(racesOf(world, () => owner.lard.send())).toEqual([]);
});

test.each([[20, 1], [21, 0]])("a write to element %i during a visitor's check of element 20 gives %i races", (rivalIndex, count) => {
  const world = createWorld(fast);
  const [visitor, rival] = world.hosts;
  write(rival, 100, 1);
  for (let i = 0; i < 8; i++) write(visitor, i, 2);
  // The first two reads of the time are for the same-epoch rule and the visitor's own lane.
  interleave(visitor.lard.thread, 2, () => write(rival, rivalIndex, 20));
  write(visitor, 20, 10);
  expect(world.races).toEqual([]);
  expect(racesOf(world, () => visitor.lard.send()).filter((race) => race.late)).toHaveLength(count);
});

test("an owner takes no lock, in this epoch or later ones", () => {
  const world = createWorld(fast);
  const [owner] = world.hosts;
  for (let epoch = 0; epoch < 50; epoch++) {
    for (let i = 0; i < 128; i++) write(owner, i, 1);
    owner.lard.send();
  }
  expect(owner.backend.statistics()).toMatchObject({ "checks under a block's lock": 2, "permits renewed": 49 });
});

test("readers own a block together", () => {
  const world = createWorld(fast, { hosts: 3 });
  for (let i = 0; i < 128; i++) for (const { lard, region } of world.hosts) lard.access(region, i * 4, i * 4 + 4, READ, 1);
  expect(world.hosts[0].backend.statistics()).toMatchObject({ "permits granted": 3, "permits revoked": 0 });
});

test("a block's history does not grow with the threads that took turns at it", () => {
  const world = createWorld(fast, { hosts: 1 });
  const [host] = world.hosts;
  const { lard, region } = host;
  const tasks = Array.from({ length: 300 }, () => lard.forkThread(ThreadKind.Logical, 0));
  const used = tasks.map((task, turn) => {
    lard.switchThread(task);
    lard.atomic(region, 1024, 2, operation(Effect.ReadModifyWrite), 1);
    for (let i = 0; i < 3; i++) write(host, (turn + i) % 8, 2);
    lard.atomic(region, 1024, 2, operation(Effect.Store), 3);
    return world.shadow.usedBytes;
  });
  expect(used[299] - used[99]).toBeLessThan(8192);
});

test("one pass through a large array leaves a small shadow", () => {
  const world = createWorld(fast, { hosts: 1, byteLength: 2 ** 22 });
  const [{ lard, region }] = world.hosts;
  for (let i = 0; i < 2 ** 22; i++) lard.access(region, i, i + 1, WRITE, 1);
  expect(world.shadow.usedBytes).toBeLessThan(2 ** 20);
});

test("sweeps that collapse lanes find the same races as the reference", () => {
  const ELEMENTS = 1600;
  const sweep = fc.record({
    host: fc.nat(2), kind: fc.constantFrom(READ, WRITE), from: fc.nat(200), to: fc.integer({ min: 0, max: ELEMENTS }),
    stride: fc.constantFrom(1, 1, 1, 2), sitesEvery: fc.constantFrom(40, 1000), tells: fc.subarray([0, 1, 2]),
  });
  let collapsed = 0;
  fc.assert(fc.property(fc.array(sweep, { minLength: 4, maxLength: 8 }), (sweeps) => {
    const [found, expected] = [fast, reference].map((definition) => {
      const world = createWorld(definition, { hosts: 3, byteLength: ELEMENTS * 8 });
      const racing = sweeps.map(({ host, kind, from, to, stride, sitesEvery, tells }) => {
        const { lard, region } = world.hosts[host];
        const indexes = [];
        for (let i = from; i < ELEMENTS - to / 4; i += stride) {
          if (racesOf(world, () => lard.access(region, i * 8, i * 8 + 8, kind, 1 + Math.floor(i / sitesEvery))).length > 0) indexes.push(i);
        }
        for (const other of tells) world.hosts[other].lard.receive(lard.send());
        return indexes.join();
      });
      collapsed += world.hosts[0].backend.statistics()["lanes collapsed into spans"] ?? 0;
      return racing;
    });
    expect(found).toEqual(expected);
  }), { seed: 512, numRuns: 15 });
  expect(collapsed).toBeGreaterThan(0);
});

test("a writer races with each of many readers, however long ago and however often they read", () => {
  const world = createWorld(fast, { hosts: 1 });
  const [host] = world.hosts;
  const { lard, region, thread } = host;
  const readers = Array.from({ length: 128 }, () => lard.forkThread(ThreadKind.Task, 0));
  const used = Array.from({ length: 40 }, (_, round) => {
    readers.forEach((reader, i) => {
      lard.switchThread(reader);
      if (round === 0 || i % 2 === 0) lard.access(region, i * 4, i * 4 + 4, READ, i + 1);
    });
    return world.shadow.usedBytes;
  });
  expect(used[39] - used[9]).toBeLessThan(8192);
  lard.switchThread(thread);
  lard.joinThread(readers[7]);
  const sites = readers.map((_, i) => racesOf(world, () => write(host, i, 1000))[0]?.others[0].site);
  expect(sites).toEqual(readers.map((_, i) => (i === 7 ? undefined : i + 1)));
});

test.each([8, 12, 40])("a writer races with the latest read of each element, after %i readers took turns", (count) => {
  const world = createWorld(fast, { hosts: 1 });
  const [host] = world.hosts;
  const { lard, region, thread } = host;
  const readers = Array.from({ length: count }, () => lard.forkThread(ThreadKind.Task, 0));
  const expected = Array.from({ length: 128 }, () => new Map());
  for (let step = 1; step <= 3000; step++) {
    const [reader, index] = [step % count, (step * 37 + (step >> 7)) % 128];
    lard.switchThread(readers[reader]);
    lard.access(region, index * 4, index * 4 + 4, READ, step);
    lard.send();
    if (reader !== 3) expected[index].set(reader, step);
  }
  lard.switchThread(thread);
  lard.joinThread(readers[3]);
  expected.forEach((reads, index) => {
    const sites = racesOf(world, () => write(host, index, 5000))[0].others.map(({ site }) => site);
    expect(sites).toEqual(expect.arrayContaining([...reads.values()]));
    expect(sites.filter((site) => site % count === 3)).toEqual([]);
  });
});
