import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fasttrack } from "../../analysis/detectors/backends.js";
import { runModel } from "../../analysis/detectors/run.js";
import { Execution } from "../../analysis/execution/index.js";
import { TraceError, withFile } from "../../analysis/trace/chunks.js";
import { TraceReader } from "../../analysis/trace/reader.js";
import { READ, WRITE } from "../../runtime/backends/access.js";
import { CHUNK_HEADER_BYTES, EventKind, FILE_HEADER_BYTES, OPERATIONS, PURPOSES, checksum } from "../../runtime/trace/format.js";
import { Recording, atomic, attempt, eventsOf, pairsIn, readerOf, replayed, traceOf } from "./recording.js";

const seed = 20140611;
const SAMPLE = readFileSync(new URL("version-1.trace", import.meta.url));
const FIRST_EVENT = FILE_HEADER_BYTES + CHUNK_HEADER_BYTES;

const BYTES = 2 ** 33;
const common = { host: fc.nat(2), site: fc.integer({ min: 1, max: 600 }), untracked: fc.boolean(), offset: fc.oneof(fc.nat(40), fc.integer({ min: 0, max: BYTES - 400 })) };
const steps = fc.array(
  fc.oneof(
    fc.record({ ...common, kind: fc.constant(EventKind.Access), size: fc.oneof(fc.integer({ min: 1, max: 9 }), fc.constant(300)), accessKind: fc.constantFrom(0, 1, 0, 1, 8, 9) }),
    fc.record({ ...common, kind: fc.constant(EventKind.Atomic), operation: fc.constantFrom(...OPERATIONS), values: fc.array(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), { minLength: 2, maxLength: 2 }) }),
    fc.record({ ...common, kind: fc.constant(EventKind.Release), purpose: fc.constantFrom(...PURPOSES), replaces: fc.boolean() }),
  ),
  { maxLength: 150, size: "max" },
);

const halves = (value: bigint) => [Number(BigInt.asIntN(32, value)), Number(value >> 32n)];

test("what is recorded reads back", () => {
  fc.assert(fc.property(steps, (script) => {
    const recording = new Recording({ hosts: 3, byteLength: 8 });
    // Only the writer and the reader are under test, so the region can claim more bytes than its shadow has.
    const { writer } = recording.hosts[0];
    writer.event(EventKind.Region, 2, BYTES);
    const expected = script.map((step) => {
      const { lard, writer } = recording.hosts[step.host];
      const { kind, offset, untracked } = step;
      const site = writer.site(step.site);
      const known = { kind, host: step.host + 1, thread: step.host + 1, site, untracked };
      if ("size" in step) {
        const refused = step.site % 7 === 0;
        writer.access(2, offset, offset + step.size, step.accessKind, untracked, site, refused);
        return { ...known, region: 2, offset, size: step.size, accessKind: step.accessKind, writes: step.accessKind % 2 === 1, refused, hasValue: false };
      }
      const { region } = recording.hosts[step.host];
      const maybeUntracked = (work: () => void) => (untracked ? lard.untracked(work) : work());
      if ("purpose" in step) {
        maybeUntracked(() => lard.release(region, 4, 2, { purpose: step.purpose, site: step.site }, step.replaces));
        return { ...known, region: 1, offset: 4, size: 4, purpose: step.purpose, replaces: step.replaces };
      }
      const { operation, values } = step;
      maybeUntracked(() => lard.atomic(region, 0, 3, atomic(operation, values[0], values[1]), step.site));
      const [low, high, writtenLow, writtenHigh] = values.flatMap(halves);
      return { ...known, operation, size: 8, low, high, writes: operation !== "load", ...(operation !== "load" && { writtenLow, writtenHigh }) };
    });
    const reader = readerOf(recording.end());
    const events = eventsOf(reader).slice(7);
    expect(events).toMatchObject(expected);
    expect(events.map(({ site }) => reader.definitions.sites[site]![0].line)).toEqual(script.map(({ site }) => site));
    expect(reader.warning).toBeUndefined();
  }), { seed, numRuns: 40 });
});

function longTrace(): Buffer {
  const recording = new Recording({ byteLength: 4096 });
  for (let i = 0; i < 30_000; i++) {
    const { lard, region } = recording.hosts[i & 1];
    region.contents ??= new Uint8Array(4096).fill(3);
    attempt(() => lard.access(region, (i % 1024) * 4, (i % 1024) * 4 + 4, i % 3 ? READ : WRITE, 1 + (i % 5)));
  }
  return recording.end();
}

const LONG = longTrace();

function count(trace: Buffer): { events: number; warning?: string } {
  const reader = readerOf(trace);
  let events = 0;
  while (reader.next()) events++;
  return { events, warning: reader.warning };
}

test("a trace that was cut short is read up to the cut", () => {
  const whole = eventsOf(readerOf(SAMPLE));
  let most = 0;
  for (let length = FILE_HEADER_BYTES; length < SAMPLE.length; length++) {
    const reader = readerOf(SAMPLE.subarray(0, length));
    const events = eventsOf(reader);
    expect(reader.warning).toBe(`run.trace was cut short at byte ${length}, and is read up to there`);
    expect(events.length - most).toBeOneOf([0, 1]);
    if (events.length > most) expect(events.at(-1)).toEqual(whole[most++]);
  }
  expect(most).toBe(whole.length);
  expect(count(LONG.subarray(0, LONG.length >> 1)).events / count(LONG).events).toBeCloseTo(0.5, 1);
});

test("any changed byte is found, and placed no later than it is", () => {
  const place = fc.oneof(fc.nat(FIRST_EVENT), fc.nat(LONG.length - 1));
  fc.assert(fc.property(place, fc.integer({ min: 1, max: 255 }), (at, flip) => {
    const damaged = Buffer.from(LONG);
    damaged[at] ^= flip;
    const fault = (): unknown => count(damaged);
    expect(fault).toThrow(TraceError);
    expect(fault).toThrow(expect.toSatisfy(({ message }: Error) => Number(/byte (\d+)/.exec(message)![1]) <= at));
  }), { seed, numRuns: 100 });
});

test("a lost chunk is found", () => {
  const second = FIRST_EVENT + LONG.readUint32LE(FILE_HEADER_BYTES);
  const third = second + CHUNK_HEADER_BYTES + LONG.readUint32LE(second);
  expect(() => count(Buffer.concat([LONG.subarray(0, second), LONG.subarray(third)]))).toThrow(`run.trace is corrupt at byte ${second}: the chunk from there`);
});

test("nonsense under a good checksum is refused or read, and crashes neither the reader nor a backend", () => {
  const length = SAMPLE.readUint32LE(FILE_HEADER_BYTES);
  const causes = new Set<string>();
  fc.assert(fc.property(fc.array(fc.tuple(fc.nat(length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 }), (changes) => {
    const damaged = Buffer.from(SAMPLE);
    for (const [at, byte] of changes) damaged[FIRST_EVENT + at] = byte;
    damaged.writeInt32LE(checksum(damaged, FIRST_EVENT, FIRST_EVENT + length, FILE_HEADER_BYTES), FIRST_EVENT - 4);
    try {
      const execution = new Execution(traceOf(damaged));
      execution.play({ access: () => undefined, clear: () => undefined });
      runModel(fasttrack, {}, execution);
    } catch (error) {
      if (!(error instanceof TraceError)) throw error;
      causes.add(error.message.replace(/\d+/g, ""));
    }
  }), { seed, numRuns: 1500 });
  expect(causes.size).toBeGreaterThan(6);
});

test.each([
  [Buffer.alloc(0), "run.trace is empty, so it is not a lard trace"],
  [Buffer.from("T0|acq(m)|12\n"), "run.trace is not a lard trace: byte 0 differs from a trace's signature."],
  [SAMPLE.subarray(0, 9), "run.trace ends at byte 9, inside a trace's header"],
  [Buffer.from(SAMPLE).fill(7, 8, 9), "run.trace is a trace of version 7 (byte 8), and this lard reads up to version 1. Update lard."],
])("file %# is refused", (bytes, message) => {
  expect(() => readerOf(bytes)).toThrow(message);
});

test("a missing file is named", () => {
  expect(() => withFile("absent.trace", (source) => new TraceReader(source))).toThrow("cannot read absent.trace: no such file or directory");
});

test("kinds and fields from a later lard are passed over", () => {
  const recording = new Recording({ hosts: 1 });
  recording.hosts[0].writer.event(63, 1, 2 ** 40, 3);
  recording.hosts[0].writer.event(EventKind.Clear, 1, 8, 4, 999);
  recording.hosts[0].writer.event(EventKind.Finish);
  expect(eventsOf(readerOf(recording.end())).slice(2)).toMatchObject([{ kind: EventKind.Clear, offset: 8, size: 4 }, { kind: EventKind.Finish }]);
});

// Stored traces must open for ever. Never record this file again: add one for the new version.
test("a trace of version 1 still means what it did", () => {
  const reader = readerOf(SAMPLE);
  const events = eventsOf(reader);
  const of = (kind: EventKind) => events.filter((event) => event.kind === kind);
  for (let kind = EventKind.Region; kind <= EventKind.Join; kind++) expect(of(kind), `kind ${kind}`).not.toEqual([]);
  expect(of(EventKind.Atomic)).toMatchObject([{ host: 1, operation: "add", low: 5, writtenLow: -2 }, { host: 2, operation: "load", untracked: true, low: -2 }]);
  expect(of(EventKind.Stored)[0]).toMatchObject({ offset: 0, size: 8, low: 0x04030201, high: 0x08070605 });
  expect(of(EventKind.Acquire)).toMatchObject([{ purpose: "lock", offset: 40, size: 4 }]);
  expect(of(EventKind.WaiterList)).toMatchObject([{ purpose: "notify", size: 0 }]);
  expect([...reader.definitions.subjects.values()]).toEqual(["Account.balance"]);
  expect(reader.warning).toBeUndefined();
  const { reports } = replayed(SAMPLE);
  expect(pairsIn(reports)).toEqual(["1-9", "10-11"]);
  expect(reports).toContain("read of Account.balance races with an earlier write");
});

test("so does one with the boundaries of ifs", () => {
  const reader = readerOf(readFileSync(new URL("version-1-ifs.trace", import.meta.url)));
  const lineAt = (site: number) => reader.definitions.sites[site]![0].line;
  const events = eventsOf(reader).filter(({ kind }) => kind >= EventKind.Watch).map((event) => ({ ...event, test: lineAt(event.testSite), read: lineAt(event.site) }));
  expect(events).toMatchObject([
    { kind: EventKind.Watch, host: 1, branch: 3, test: 4, goesOn: true, offset: 8, size: 4, read: 3, wasRead: true, accessKind: READ, firstAge: 3, lastAge: 1 },
    { kind: EventKind.Watch, branch: 3, test: 4, offset: 16, size: 8, read: 5, wasRead: false, firstAge: 0, lastAge: 0 },
    { kind: EventKind.Retest, test: 4, read: 7 },
    { kind: EventKind.Unwatch, branch: 3, waits: true },
  ]);
  expect(reader.warning).toBeUndefined();
});
