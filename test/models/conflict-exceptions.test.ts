import { describe, expect, test } from "vitest";
import { hb } from "../../analysis/detectors/backends.js";
import { conflictExceptions, listenerOf } from "../../analysis/detectors/conflict-exceptions/index.js";
import { Protocol } from "../../analysis/detectors/conflict-exceptions/protocol.js";
import { Execution } from "../../analysis/execution/index.js";
import type { Access, Listener } from "../../analysis/execution/listener.js";
import { siteOf } from "../../analysis/execution/origin.js";
import { Caches, type L1Config } from "../../analysis/machine/caches.js";
import { Coherence, DATA } from "../../runtime/backends/machine/hierarchy.js";
import { resolveParameters } from "../../runtime/backends/machine/parameters.js";
import { TraceBuilder } from "./builder.js";
import { Oracle } from "./oracle.js";
import { LOCKS, forAllTraces } from "./random.js";
import { firstRaces, run } from "./run.js";

const [A, B, C] = [1, 2, 3];
const SMALL = { l1Bytes: 1024, l3Bytes: "4K" };
const ONE_LINE = { l1Bytes: 32, l1Ways: 1, l3Bytes: "4K" };
const MACHINES = {
  "roomy caches": SMALL,
  "one line in each cache": ONE_LINE,
  "two ways under a tiny shared cache": { l1Bytes: 64, l1Ways: 2, l3Bytes: 96, l3Ways: 3 },
  "more threads than cores": { cores: 2, lineBytes: 8, l1Bytes: 64, l1Ways: 2, l3Bytes: "1K" },
  "one core": { ...SMALL, cores: 1 },
};
const BUSY = { threads: 4, lines: 3, bytes: 32, load: 30, store: 20, atomicData: 2, clear: 2, copy: 1, refusal: 1, steps: 150 };

/** §4.1 with no caches: for each thread, the first access of its active region to read and to write each byte. */
class Regions implements Listener {
  readonly active = new Map<number, { read: Map<number, number>; write: Map<number, number> }>();
  readonly conflicts: string[] = [];
  constructor(readonly lineBytes: number) {}

  access(access: Access, isSingleton = false) {
    const { thread, address, size, writes } = access;
    const bytes = Array.from({ length: size }, (_, index) => address + index);
    const before = this.conflicts.length;
    for (const [other, { read, write }] of this.active) {
      for (const byte of other === thread ? [] : bytes) {
        const earlier = write.get(byte) ?? (writes ? read.get(byte) : undefined);
        if (earlier !== undefined) this.conflicts.push(`${earlier} ${siteOf(access.origin)} ${byte}`);
      }
    }
    if (isSingleton || access.refused || this.conflicts.length > before) return;
    if (!this.active.has(thread)) this.active.set(thread, { read: new Map(), write: new Map() });
    const own = this.active.get(thread)![writes ? "write" : "read"];
    for (const byte of bytes) if (!own.has(byte)) own.set(byte, siteOf(access.origin));
  }

  atomic(access: Access) {
    this.active.delete(access.thread);
    this.access(access, true);
  }

  acquire = (thread: number) => void this.active.delete(thread);
  release = this.acquire;

  clear(address: number, size: number) {
    for (const { read, write } of this.active.values()) for (let byte = address; byte < address + size; byte++) for (const each of [read, write]) each.delete(byte);
  }

  bitsOf(kind: "read" | "write", line: number, chosen: (thread: number) => boolean) {
    let bits = 0;
    for (const [thread, region] of this.active) {
      if (chosen(thread)) for (const byte of region[kind].keys()) if (Math.floor(byte / this.lineBytes) === line) bits |= 1 << (byte % this.lineBytes);
    }
    return bits;
  }
}

describe("the paper's examples", () => {
  test("Figure 1: only regions that are active together conflict", () => {
    const trace = new TraceBuilder();
    trace.store(A, 0);
    trace.lock(A, LOCKS[0]);
    trace.unlock(A, LOCKS[0]);
    const earlier = trace.load(A, 64);
    trace.load(B, 0);
    const later = trace.store(B, 64);
    expect(run(conflictExceptions, trace).pairs).toEqual([[earlier, later]]);
    expect(run(hb, trace).pairs).toHaveLength(2);
  });

  test("Figure 3(a): a write bit outlives the invalidation of its line", () => {
    const trace = new TraceBuilder();
    const earlier = trace.store(A, 0, 1);
    trace.store(B, 1, 1);
    const later = trace.load(C, 0, 1);
    expect(run(conflictExceptions, trace).found).toMatchObject([{ earlier, later, address: 0, size: 1 }]);
  });

  test("Figure 3(b): the end of one reader's region does not hide another reader", () => {
    const trace = new TraceBuilder();
    const earlier = trace.load(A, 0, 1);
    trace.load(C, 0, 1);
    trace.store(B, 1, 1);
    trace.lock(C, LOCKS[0]);
    const later = trace.store(B, 0, 1);
    const { pairs, statistics } = run(conflictExceptions, trace);
    expect(pairs).toEqual([[earlier, later]]);
    expect(statistics).toMatchObject({ "exceptions": 1, "regions": 3, "end-of-region messages": 1, "downgrades by a message": 1 });
  });

  test("Figure 3(c): evicted bits are found in memory", () => {
    const trace = new TraceBuilder();
    const earlier = trace.store(A, 0, 1);
    trace.load(A, 64);
    trace.store(B, 1, 1);
    const later = trace.store(B, 0, 1);
    const { pairs, statistics } = run(conflictExceptions, trace, ONE_LINE);
    expect(pairs).toEqual([[earlier, later]]);
    expect(statistics).toMatchObject({ "evictions of local bits": 1, "remote lookups per 100K accesses": 25_000 });
  });
});

test("atomics conflict with a region, and not with each other", () => {
  const trace = new TraceBuilder();
  trace.atomic(A, "store", 0, 1);
  trace.atomic(B, "store", 0, 2);
  const earlier = trace.load(A, 0);
  const later = trace.atomic(B, "add", 0, 1);
  expect(run(conflictExceptions, trace).pairs).toEqual([[earlier, later]]);
});

test("the L1 evicts the line that was used least recently", () => {
  const trace = new TraceBuilder();
  for (const offset of [0, 64, 0, 128, 0]) trace.load(A, offset);
  expect(run(conflictExceptions, trace, { ...SMALL, l1Bytes: 64, l1Ways: 2 }).statistics["evictions of local bits"]).toBe(1);
});

describe.each(Object.entries(MACHINES))("with %s", (_, machine) => {
  const config = resolveParameters<L1Config>(conflictExceptions.parameters, machine);

  test("it raises exactly the exceptions of a region oracle", () => {
    let [exceptions, evictions] = [0, 0];
    forAllTraces(BUSY, (trace) => {
      const regions = new Regions(config.lineBytes);
      new Execution(trace).play(regions);
      const { found, statistics } = run(conflictExceptions, trace, machine);
      const conflicts = found.flatMap(({ earlier, later, address, size }) => Array.from({ length: size }, (_, index) => `${earlier} ${later} ${address + index}`));
      expect(conflicts.sort()).toEqual(regions.conflicts.sort());
      expect(statistics.exceptions).toBe(new Set(found.map(({ later }) => later)).size);
      exceptions += Number(statistics.exceptions);
      evictions += Number(statistics["evictions of local bits"]);
    }, 60);
    expect(exceptions).toBeGreaterThan(100);
    if (machine !== SMALL) expect(evictions).toBeGreaterThan(100);
  });

  test("Table 3 holds after every event", () => {
    let remoteBitsSeen = 0;
    forAllTraces(BUSY, (trace) => {
      const protocol = new Protocol(config, { race() {}, tell() {} });
      const model = listenerOf(protocol, Caches.withoutL2(config));
      const regions = new Regions(config.lineBytes);
      const broken = new Set<number>();
      const checkLine = (line: number) => {
        const locals = [...protocol.cores.flatMap((cache) => cache.find(line)?.local ?? []), ...protocol.table.at(line)];
        for (const thread of new Set([...regions.active.keys(), ...locals.map((local) => local.thread)])) {
          const [local, twin] = locals.filter((each) => each.thread === thread);
          if (twin || (local?.read ?? 0) !== regions.bitsOf("read", line, (each) => each === thread)) broken.add(1);
          if ((local?.write ?? 0) !== regions.bitsOf("write", line, (each) => each === thread)) broken.add(2);
        }
        protocol.cores.forEach((cache, core) => {
          const state = protocol.caches.hierarchy.stateOf(core, line, DATA);
          if (state === Coherence.Invalid) return;
          const { remoteRead, remoteWrite } = cache.find(line)!;
          const [read, write] = (["read", "write"] as const).map((kind) => regions.bitsOf(kind, line, (each) => each !== cache.thread));
          if (state !== Coherence.Shared && remoteRead !== read) broken.add(3);
          if ((remoteRead & ~read) !== 0) broken.add(4);
          if (remoteWrite !== write) broken.add(5);
          if (remoteRead !== 0 || remoteWrite !== 0) remoteBitsSeen++;
        });
      };
      const both = (name: string) => (...parts: unknown[]) => {
        for (const listener of [model, regions]) listener[name](...parts);
        for (let start = 0; start < 64 * BUSY.lines; start += 64) for (let at = 0; at < BUSY.bytes; at += config.lineBytes) checkLine((start + at) / config.lineBytes);
      };
      new Execution(trace).play({ ...model, ...Object.fromEntries(["access", "atomic", "acquire", "release", "clear"].map((name) => [name, both(name)])) });
      expect([...broken]).toEqual([]);
    }, 25);
    expect(remoteBitsSeen).toBeGreaterThan(100);
  });
});

test("every exception is a race, and some races raise none", () => {
  let [found, missed] = [0, 0];
  forAllTraces({ atomicData: 2 }, (trace) => {
    const oracle = new Oracle(trace);
    const { pairs } = run(conflictExceptions, trace, MACHINES["more threads than cores"]);
    expect(pairs.filter(([earlier, later]) => !oracle.isRace(earlier, later))).toEqual([]);
    found += pairs.length;
    missed += oracle.races().length - pairs.length;
  }, 80);
  expect(Math.min(found, missed)).toBeGreaterThan(30);
});

test("it stays within hb when memory is cleared and moved", () => {
  forAllTraces(BUSY, (trace) => {
    const exact = firstRaces(run(hb, trace).found);
    expect(Object.entries(firstRaces(run(conflictExceptions, trace, ONE_LINE).found)).filter(([byte, site]) => !(exact[byte] <= site))).toEqual([]);
  }, 40);
});
