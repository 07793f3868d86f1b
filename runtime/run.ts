// One checked run of a program, as one host sees it: the shared state, and the objects that work on it.
import { type Site, type Unit, WATCHES, type Watch } from "./abi.js";
import type { Backend, BackendDefinition, StatisticsLine } from "./backends/backend.js";
import { defineFast } from "./backends/fast/index.js";
import { BACKENDS } from "./backends/index.js";
import { defineRadish } from "./backends/radish/index.js";
import { Lard, type RaceHandler } from "./lard.js";
import { type Address, Heap, MAX_HEAP_BYTES } from "./memory/heap.js";
import { identifyHost } from "./memory/lock.js";
import { load, store } from "./memory/natives.js";
import { TextMap } from "./memory/text-map.js";
import { type Optimization, type Options, flagOf, parseMachine } from "./options.js";
import type { Platform } from "./platform.js";
import { Occurrences } from "./report/occurrences.js";
import { ReportedRaces } from "./report/reported.js";
import { Reporter } from "./report/reporter.js";
import { Sites } from "./report/sites.js";
import { commonStatistics } from "./report/statistics.js";
import { Suppressor } from "./report/suppress/suppressor.js";
import { SuppressionTable } from "./report/suppress/table.js";
import { HostTable, MAIN_HOST } from "./sync/hosts.js";
import { type ThreadId, ThreadKind, ThreadTable } from "./sync/threads.js";
import { EventKind, type RunDescription } from "./trace/format.js";
import { Callers } from "./trace/callers.js";
import { HeldRaces } from "./trace/held-races.js";
import { Recorder } from "./trace/recorder.js";
import { TraceWriter } from "./trace/writer.js";
import { createUsage, openUsage } from "./usage.js";

/** Where the run's tables are. */
interface Layout {
  buffer: SharedArrayBuffer;
  hosts: Address;
  threads: Address;
  units: Address;
  stacks: Address;
  reported: Address;
  occurrences: Address;
  usage: Address;
  suppressions: Address;
  /** A word that is 1 once any host has made a shared `WebAssembly.Memory`. */
  wasmThreads: Address;
  /** Present while the run is recorded. */
  trace?: Address;
}

/** What a worker needs to join the run. It can be cloned. */
export interface Invitation {
  layout: Layout;
  options: Options;
  backend: Address;
  host: number;
  thread: ThreadId;
}

export function backendFor({ backend, machine, without }: Pick<Options, "backend" | "machine"> & Partial<Options>): BackendDefinition {
  if (backend === "fast" && without?.includes("ownership")) return defineFast({ ownership: false });
  return backend === "radish" && machine !== undefined ? defineRadish(parseMachine(machine)) : BACKENDS[backend];
}

export class Run {
  readonly heap: Heap;
  readonly hosts: HostTable;
  readonly threads: ThreadTable;
  readonly sites: Sites;
  readonly occurrences: Occurrences;
  readonly suppressions: SuppressionTable;
  readonly reporter: Reporter;
  /** Made when first needed, by when a built program has passed on its options. */
  private detector: { lard: Lard; backend: Backend; state: Address } | undefined;
  private writer: TraceWriter | undefined;
  private hasClient = false;
  private readonly missedWatches = new Set<Watch>();

  constructor(readonly platform: Platform, private readonly layout: Layout, public options: Options, private readonly invitation?: Invitation) {
    const heap = (this.heap = new Heap(layout.buffer));
    this.hosts = new HostTable(heap, layout.hosts, invitation?.host ?? MAIN_HOST);
    identifyHost(this.hosts.self, (host) => this.hosts.isStopped(host));
    openUsage(heap, layout.usage, this.hosts.self);
    this.threads = new ThreadTable(heap, layout.threads);
    this.sites = new Sites(new TextMap(heap, layout.units), new TextMap(heap, layout.stacks), platform);
    this.occurrences = new Occurrences(heap, layout.occurrences);
    this.suppressions = new SuppressionTable(heap, layout.suppressions, platform.archive);
    this.reporter = new Reporter(new ReportedRaces(heap, layout.reported, platform), this.threads, this.sites, platform, {
      occurrences: this.occurrences,
      suppressor: new Suppressor(this.suppressions, this.sites, platform.archive),
      archive: platform.archive,
      hasWasmThreads: () => load(heap.words, layout.wasmThreads) === 1,
    });
    if (layout.trace !== undefined) this.writer = this.openTrace(layout.trace);
  }

  get lard(): Lard {
    return (this.detector ?? this.startDetector()).lard;
  }

  /** Whether it is too late to choose a backend. */
  get detecting(): boolean {
    return this.detector !== undefined || this.invitation !== undefined;
  }

  /** The interface, if the run is recorded. */
  get recorder(): Recorder | undefined {
    return this.writer && (this.lard as Recorder);
  }

  uses(optimization: Optimization): boolean {
    return this.options.without?.includes(optimization) !== true;
  }

  /** Records the run in an open file. Call it before `detecting`. Throws if the file cannot be written. */
  beginTrace(file: number): void {
    this.layout.trace = TraceWriter.create(this.heap, file, this.platform);
    this.writer = this.openTrace(this.layout.trace);
  }

  /** Completes the trace, if there is one. Any host may. */
  endTrace(): void {
    this.writer?.locked(() => this.writer!.end());
  }

  /** A rewritten file is about to run. */
  register(location: string, unit: Unit): void {
    this.sites.register(location, unit);
    // A trace is of use without the boundaries of its `if` statements.
    for (const watch of WATCHES) if (watch !== "record" && this.options[watch] && unit.builtFor?.includes(watch) === false) this.warnNotBuiltFor(watch, location);
    if (unit.ignores === undefined) return;
    const fileOf = (source: number): string => this.platform.resolveFile(location, unit.sources[source]);
    this.suppressions.declare(unit.ignores.map(([source, line, covers]) => ({ file: fileOf(source), line, text: "// lard-ignore", covers })));
  }

  noteWasmThreads(): void {
    store(this.heap.words, this.layout.wasmThreads, 1);
  }

  /** Something on this host uses the hooks. */
  noteClient(): void {
    this.hasClient = true;
    if (this.detector !== undefined) this.recorder?.noteClient();
  }

  statistics(): StatisticsLine[] {
    const counters = (this.detector ?? this.startDetector()).backend.statistics();
    const lines = BACKENDS[this.options.backend].describeStatistics?.(counters);
    return lines ?? [...Object.entries(counters).map(([label, count]) => ({ label, value: String(count) })), ...commonStatistics(this.sites.elided())];
  }

  /** Prepares for a worker that is about to start, and orders it after this thread. */
  invite(startedAt: Site): Invitation {
    // A late race can be thrown here, and must not leave a number taken.
    this.lard.settle();
    const host = this.hosts.claim(this.options.maxWorkers);
    const thread = this.lard.forkThread(ThreadKind.Worker, startedAt);
    return { layout: this.layout, options: this.options, backend: this.detector!.state, host, thread };
  }

  private warnNotBuiltFor(watch: Watch, location: string): void {
    if (this.missedWatches.has(watch) || this.invitation !== undefined) return;
    this.missedWatches.add(watch);
    const file = this.platform.displayFile(this.platform.resolveFile(location));
    this.platform.print(`lard: ${flagOf(watch)} does nothing in ${file}, which was built without it. Add "${watch}": true to the tsconfig entry, and build again.\n`);
  }

  private startDetector(): NonNullable<Run["detector"]> {
    const definition = backendFor(this.options);
    const state = this.invitation?.backend ?? definition.create(this.heap);
    const backend = definition.open(this.heap, state, this.hosts.self);
    const thread = this.invitation?.thread ?? this.threads.add(ThreadKind.Main, 0);
    const onRace: RaceHandler = (race) => this.reporter.handle(race, this.options.onRace);
    const lard = this.writer ? this.startRecorder(this.writer, backend, thread, onRace) : new Lard(backend, this.threads, thread, onRace);
    return (this.detector = { lard, backend, state });
  }

  private openTrace(address: Address): TraceWriter {
    return new TraceWriter(this.heap, address, this.hosts.self, this.platform, (site) => this.sites.resolve(site).map((frame, depth) => (depth === 0 ? this.sites.withCode(frame) : frame)));
  }

  private startRecorder(writer: TraceWriter, backend: Backend, thread: ThreadId, onRace: RaceHandler): Recorder {
    const { options } = this;
    const description: RunDescription = { backend: options.backend, collector: options.collector, onRace: options.onRace };
    if (this.invitation === undefined) writer.locked(() => writer.json(EventKind.Run, description));
    const recorder = new Recorder(backend, this.threads, thread, new HeldRaces(onRace, () => this.options.onRace !== "continue"), writer, new Callers((site) => this.sites.withCallers(site)));
    if (this.hasClient) recorder.noteClient();
    return recorder;
  }
}

/** This host's run. It is set before anything is intercepted. */
export let run: Run;

export function beginRun(platform: Platform, options: Options): void {
  const heap = Heap.create(MAX_HEAP_BYTES);
  const layout: Layout = {
    buffer: heap.buffer,
    hosts: HostTable.create(heap),
    threads: ThreadTable.create(heap),
    units: TextMap.create(heap),
    stacks: TextMap.create(heap),
    reported: ReportedRaces.create(heap),
    occurrences: Occurrences.create(heap),
    usage: createUsage(heap),
    suppressions: SuppressionTable.create(heap),
    wasmThreads: heap.allocate(1),
  };
  run = new Run(platform, layout, options);
}

export function joinRun(platform: Platform, invitation: Invitation): void {
  run = new Run(platform, invitation.layout, invitation.options, invitation);
}
