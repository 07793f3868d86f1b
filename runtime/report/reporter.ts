// What happens on a race: one report for each pair of sites, and then what `--on-race` says.
import { type PastAccess, isWrite } from "../backends/access.js";
import type { Race } from "../lard.js";
import type { Address } from "../memory/heap.js";
import type { Options } from "../options.js";
import type { Platform } from "../platform.js";
import type { ThreadTable } from "../sync/threads.js";
import type { Archive } from "./archive.js";
import { describeAccess, describeRace } from "./describe.js";
import { type AccessDescription, type Finding, type RaceFinding, type SequenceFinding, identityOf } from "./finding.js";
import type { Occurrences } from "./occurrences.js";
import type { ReportedRaces } from "./reported.js";
import type { Sites } from "./sites.js";
import type { Suppressor } from "./suppress/suppressor.js";
import { withSynchronization } from "./synchronization.js";
import { formatReport, formatSummary } from "./text.js";

export const RACE_EXIT_CODE = 66;

export class DataRaceError extends Error {
  static {
    Object.defineProperty(this.prototype, "name", { value: "DataRaceError", writable: true, configurable: true });
  }
}

/** The parts of a live run, which the replay of a trace does without. */
export interface ReporterParts {
  occurrences?: Occurrences;
  suppressor?: Suppressor;
  archive?: Archive;
  hasWasmThreads?(): boolean;
}

export class Reporter {
  /** Whether this host has thrown a race that was not expected. */
  hasThrown = false;
  /** The pairs of sites that this host has met, with their records among the occurrences. A racy loop need not resolve them again. */
  private readonly met = new Map<string, Address>();
  private readonly descriptions = new Map<string, AccessDescription>();

  constructor(
    readonly reported: ReportedRaces,
    private readonly threads: ThreadTable,
    private readonly sites: Sites,
    private readonly platform: Platform,
    private readonly parts: ReporterParts = {},
  ) {}

  /** Whether any host has reported a race. */
  get foundRace(): boolean {
    return !this.reported.isEmpty;
  }

  handle(race: Race, onRace: Options["onRace"]): void {
    const { occurrences, suppressor } = this.parts;
    // Suppressed ones go first, or they could be chosen in place of one that is not.
    const unsuppressed = suppressor?.unsuppressed(race) ?? race.others;
    if (unsuppressed.length === 0) return;
    const expected = occurrences?.areExpected ?? false;
    const others = mostRelevant(unsuppressed);
    if (onRace === "continue") {
      const news = others.filter((other) => !this.isRepeat(pairOf(race, other, expected)));
      if (news.length > 0 && !suppressor?.suppressesCallers()) for (const other of news) this.publish(race, other, expected);
      return;
    }
    if (suppressor?.suppressesCallers()) return;
    const finding = this.publish(race, others[0], expected);
    // An overlap can be found twice, by both threads or at two synchronizations, and there is no access to refuse.
    if (race.late && finding === undefined) return;
    if (!expected) {
      if (onRace === "exit") this.platform.endRun();
      if (!this.hasThrown) this.platform.superviseRun();
      this.hasThrown = true;
    }
    throw this.errorFor(finding ?? this.describe(race, others[0]));
  }

  /** Reports a finding that throws nothing, once for its places. Returns false if it is suppressed. */
  tell(finding: SequenceFinding): boolean {
    const { occurrences, suppressor, archive } = this.parts;
    if (suppressor?.suppressesAny(finding.steps.flatMap(({ location }) => location ?? []))) return false;
    // A deadlock ends the run, so no test could go on to account for it.
    const expected = finding.kind !== "deadlock" && (occurrences?.areExpected ?? false);
    const identity = identityOf(finding);
    const text = formatReport(finding, this.platform.displayFile);
    const record = occurrences?.recordOf(identity, expected) ?? 0;
    if (occurrences?.isNoted(record) === false) occurrences.note(record, text);
    if (expected || this.met.has(identity)) return true;
    this.met.set(identity, record);
    const saved = archive?.keepsFindings ? finding : undefined;
    if (saved) archive!.add({ findings: [saved], suppressions: [] });
    this.reported.add(identity, text, saved);
    return true;
  }

  private isRepeat(pair: string): boolean {
    const record = this.met.get(pair);
    return record !== undefined && (this.parts.occurrences?.isNoted(record) ?? true);
  }

  /** Tells of a race whoever has yet to hear of it. Returns nothing for a mere repeat. */
  private publish(race: Race, other: PastAccess, expected: boolean): RaceFinding | undefined {
    const { occurrences } = this.parts;
    const pair = pairOf(race, other, expected);
    if (this.isRepeat(pair)) return undefined;
    const finding = this.describe(race, other);
    const identity = identityOf(finding);
    const text = formatReport(finding, this.platform.displayFile);
    const record = occurrences?.recordOf(identity, expected) ?? 0;
    if (occurrences?.isNoted(record) === false) occurrences.note(record, text);
    if (!expected && !this.met.has(pair)) {
      // Saved first, so that whatever kills the process, a printed race is in the file.
      this.reported.add(identity, text, this.save(finding, race, other));
    }
    this.met.set(pair, record);
    return finding;
  }

  /** Returns what it saved, if anything. */
  private save(finding: RaceFinding, race: Race, other: PastAccess): Finding | undefined {
    const { archive } = this.parts;
    if (!archive?.keepsFindings) return undefined;
    const full = withSynchronization(finding, race, other, this.threads, this.sites);
    archive.add({ findings: [full], suppressions: [] });
    return full;
  }

  private describe(race: Race, other: PastAccess): RaceFinding {
    const accesses = [this.describeAccess(race.own), this.describeAccess(other)];
    return describeRace(race, other, accesses, this.threads, this.sites, this.parts.hasWasmThreads?.() ?? false);
  }

  private describeAccess(access: PastAccess): AccessDescription {
    const key = `${access.site} ${access.kind} ${this.threads.holderOf(access.slot, access.time).id}`;
    if (!this.descriptions.has(key)) this.descriptions.set(key, describeAccess(access, this.threads, this.sites));
    return this.descriptions.get(key)!;
  }

  private errorFor(finding: RaceFinding): DataRaceError {
    const error = new DataRaceError(formatSummary(finding, this.platform.displayFile));
    const frames = finding.stack.map(({ file, line, column, within }) =>
      within ? `\n    at ${within} (${file}:${line}:${column})` : `\n    at ${file}:${line}:${column}`);
    error.stack = `${error.name}: ${error.message}${frames.join("")}`;
    return error;
  }
}

const pairOf = ({ own }: Race, other: PastAccess, expected: boolean): string => `${own.site} ${other.site} ${expected}`;

/** One earlier access for each racing byte: its latest write if that races, or else its latest read. */
export function mostRelevant(others: PastAccess[]): PastAccess[] {
  const writesFirst = others.toSorted((a, b) => Number(isWrite(b.kind)) - Number(isWrite(a.kind)));
  const chosen: PastAccess[] = [];
  for (const other of writesFirst) {
    const last = chosen.findLast(({ site }) => site === other.site);
    if (last === undefined) {
      if (!chosen.some(({ start, end }) => start <= other.start && end >= other.end)) chosen.push({ ...other });
    } else if (last.end === other.start && last.slot === other.slot && last.time === other.time) {
      last.end = other.end;
    }
  }
  return chosen;
}
