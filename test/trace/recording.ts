// A recorded run whose hosts are all in this thread and whose trace stays in memory. Site n is line n of `a.js`.
import { readRaces } from "../../analysis/accuracy/execute.js";
import { CONFIGURATIONS, type ConfigurationName } from "../../analysis/replay/configurations.js";
import { replay } from "../../analysis/replay/reports.js";
import type { ByteSource } from "../../analysis/trace/chunks.js";
import type { TraceEvent } from "../../analysis/trace/event.js";
import { type Trace, readerFor } from "../../analysis/trace/file.js";
import { TraceReader } from "../../analysis/trace/reader.js";
import type { BackendDefinition } from "../../runtime/backends/backend.js";
import { fast } from "../../runtime/backends/fast/index.js";
import { type AtomicOperation, Effect, type Race } from "../../runtime/lard.js";
import { Heap } from "../../runtime/memory/heap.js";
import { TextMap } from "../../runtime/memory/text-map.js";
import { nodePlatform } from "../../runtime/node/platform.js";
import type { Region } from "../../runtime/region.js";
import { ReportedRaces } from "../../runtime/report/reported.js";
import { DataRaceError, Reporter } from "../../runtime/report/reporter.js";
import { Sites } from "../../runtime/report/sites.js";
import { ThreadKind, ThreadTable } from "../../runtime/sync/threads.js";
import { EventKind, type OperationName } from "../../runtime/trace/format.js";
import { HeldRaces } from "../../runtime/trace/held-races.js";
import { Recorder } from "../../runtime/trace/recorder.js";
import { TraceWriter } from "../../runtime/trace/writer.js";

export interface Host {
  lard: Recorder;
  region: Region;
  writer: TraceWriter;
}

class LineSites extends Sites {
  override resolve = (site: number) => (site === 0 ? [] : [{ file: "a.js", line: site, column: 1, within: "" }]);
  override currentStack = () => [];
}

export class Recording {
  readonly hosts: Host[] = [];
  /** What the live run printed. */
  reports = "";
  racingAccesses = 0;
  private readonly pieces: Buffer[] = [];

  /** The first host forks the others before it does anything else. */
  constructor({ hosts = 2, byteLength = 64, backend = fast, onRace = "throw" as "throw" | "continue", timeLimit = undefined as number | undefined } = {}) {
    const heap = Heap.create(2 ** 28);
    const platform = {
      ...nodePlatform,
      print: (text: string) => void (this.reports += text),
      superviseRun: () => undefined,
      writeTrace: (_: number, bytes: Uint8Array, length: number) => void this.pieces.push(Buffer.from(bytes.subarray(0, length))),
    };
    const table = () => new TextMap(heap, TextMap.create(heap));
    const threads = new ThreadTable(heap, ThreadTable.create(heap), timeLimit);
    const sites = new LineSites(table(), table(), platform);
    const reporter = new Reporter(new ReportedRaces(heap, ReportedRaces.create(heap), platform), threads, sites, platform);
    const handle = (race: Race) => {
      if (!race.late) this.racingAccesses++;
      reporter.handle(race, onRace);
    };
    const state = backend.create(heap);
    const trace = TraceWriter.create(heap, 0, platform);
    for (let host = 1; host <= hosts; host++) {
      const [first] = this.hosts;
      const writer = new TraceWriter(heap, trace, host, platform, sites.resolve);
      if (!first) writer.json(EventKind.Run, { backend: "fast", collector: "mark-sweep", onRace });
      const thread = first ? first.lard.forkThread(ThreadKind.Worker, 0) : threads.add(ThreadKind.Main, 0);
      const lard = new Recorder(backend.open(heap, state, host), threads, thread, new HeldRaces(handle, () => onRace === "throw"), writer);
      this.hosts.push({ lard, writer, region: first ? lard.openRegion(first.region.handle) : lard.createRegion(byteLength, 0) });
    }
  }

  end(): Buffer {
    this.hosts[0].writer.end();
    return Buffer.concat(this.pieces);
  }
}

/** Returns whether `work` was refused. */
export function attempt(work: () => unknown): boolean {
  try {
    work();
    return false;
  } catch (error) {
    if (error instanceof DataRaceError) return true;
    throw error;
  }
}

const EFFECTS: Partial<Record<OperationName, Effect>> = { load: Effect.Load, store: Effect.Store, compareExchange: Effect.CompareExchange };

export function atomic<Value>(name: OperationName, found: Value, left = found, succeeds = true): AtomicOperation<Value> {
  return { name, effect: EFFECTS[name] ?? Effect.ReadModifyWrite, peek: () => found, expects: () => succeeds, preview: () => left, perform: () => found };
}

/** It gives at most 1000 bytes at a time, as a pipe may. */
function sourceOf(bytes: Buffer, name: string): ByteSource {
  let position = 0;
  return {
    name,
    read(into, start, end) {
      const count = bytes.copy(into, start, position, position + Math.min(end - start, 1000));
      position += count;
      return count;
    },
  };
}

export const readerOf = (trace: Buffer): TraceReader => new TraceReader(sourceOf(trace, "run.trace"));

/** In either format. */
export const traceOf = (bytes: Buffer, name = "run.trace"): Trace => ({ name, read: (work) => work(readerFor(sourceOf(bytes, name))) });

export function eventsOf(reader: TraceReader): TraceEvent[] {
  const events: TraceEvent[] = [];
  while (reader.next()) events.push({ ...reader.event });
  return events;
}

export function replayed(trace: Buffer, name: ConfigurationName = "lard", backend: BackendDefinition = fast) {
  let reports = "";
  const outcome = replay(readerOf(trace), backend, CONFIGURATIONS[name], (report) => (reports += report));
  return { ...outcome, reports };
}

/** The lines of each race, as `3-7`. */
export const pairsIn = (reports: string): string[] =>
  readRaces(reports).map((race) => race.map(({ line }) => line).sort((a, b) => a - b).join("-")).sort();
