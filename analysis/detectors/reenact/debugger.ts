// Characterization (§4.2). Races are collected until an epoch that is in one has to commit, and then reported together.
import type { Names } from "../../execution/names.js";
import { counted, figure } from "../../output/figures.js";
import type { Findings } from "../model.js";
import { Updates } from "../updates.js";
import { type Clash, reportClash } from "../word-bits.js";
import type { Epoch } from "./epoch.js";
import { type Match, Matcher } from "./patterns.js";
import { type Hit, type Program, type Race, type Watchpoint, groupBy, signatureOf } from "./signature.js";

const MOST_INSTRUCTIONS = 6;

export class Debugger {
  readonly counts = { races: 0, inWindow: 0, signatures: 0 };
  private races: Race[] = [];
  private readonly updates: Updates;

  constructor(private readonly names: Names, private readonly findings: Findings) {
    this.updates = new Updates(names);
  }

  collect(clash: Clash, earlier: Epoch, later: Epoch, sequence: number, refused: boolean): void {
    const canRollBack = !earlier.isCommitted;
    this.counts.races++;
    if (canRollBack) this.counts.inWindow++;
    earlier.isInRace = canRollBack;
    later.isInRace = true;
    this.races.push({ ...clash, threads: [earlier.thread, later.thread], sequence, canRollBack, refused });
  }

  characterize(window: readonly Epoch[], isCurrent: Program["isCurrent"]): void {
    const { races } = this;
    if (races.length === 0) return;
    this.races = [];
    this.counts.signatures++;
    for (const epoch of window) epoch.isInRace = false;
    // Only a new pair of places asks for notes, so most signatures are never built.
    let signature: ReturnType<typeof signatureOf> | undefined;
    let matcher: Matcher | undefined;
    for (const race of races) {
      reportClash(this.findings, race, () => {
        signature ??= signatureOf(races, window, { isCurrent, isUpdate: (origin) => this.updates.has(origin) });
        const match = race.sharesBytes ? (matcher ??= new Matcher(signature)).match(race) : undefined;
        return [this.describe(signature.get(race.address)!, signature.size - 1), ...this.advise(race, match), rollbackNote(race, match)];
      });
    }
  }

  private describe({ hits }: Watchpoint, others: number): string {
    const instructions = Array.from(groupBy(hits, ({ origin }) => origin).values());
    const told = instructions.slice(0, MOST_INSTRUCTIONS).map((each) => this.describeInstruction(each));
    if (instructions.length > told.length) told.push(`and ${instructions.length - told.length} more`);
    return `Signature: ${told.join("; ")}.${others === 0 ? "" : ` It has ${counted(others, "other racing location")}.`}`;
  }

  /** The hits are of one thread at one place. */
  private describeInstruction(hits: Hit[]): string {
    const [{ origin, writes, value: first, index, holdsLock }] = hits;
    const last = hits.at(-1)!.value;
    const times = hits.reduce((sum, hit) => sum + hit.times, 0);
    // Larger ones are probably the bits of a float or of a reference.
    const values = [...new Set([first, last])].filter((value) => Math.abs(value) <= 2 ** 31).join(" and later ");
    const verb = !writes ? "reads" : this.updates.has(origin) ? "reads and writes" : "writes";
    const manner = [times > 1 && `${figure(times)} times`, holdsLock && "under a lock", `${times > 1 ? "from " : ""}access ${figure(index + 1)} of its epoch`];
    return `${this.names.threadOf(origin)} ${verb}${values && ` ${values}`} at ${this.names.placeOf(origin)} (${manner.filter(Boolean).join(", ")})`;
  }

  private advise({ refused, later }: Race, match: Match | undefined): string[] {
    const cutShort = `The recorded run stopped ${this.names.threadOf(later)} at this access, so the signature lacks what would have followed. Record with --on-race continue to see it all.`;
    const notes = refused ? [cutShort] : [];
    if (match === undefined) return [...notes, "Pattern: none of the four matches."];
    const { pattern, through } = match;
    const evidence = through ? `the threads pass this data through the spin at ${this.names.placeOf(through.origin)}, which orders nothing` : pattern.evidence;
    return [...notes, `Pattern: ${refused ? "probably a " : ""}${pattern.name}: ${evidence}.`, `Repair: ${pattern.repair}.`];
  }
}

function rollbackNote({ canRollBack }: Race, match: Match | undefined): string {
  if (!canRollBack) return "Rollback: no longer possible. The earlier access's epoch had committed, so the signature lacks it.";
  return `Rollback: still possible.${match ? ` Re-execution could get past this instance by ${match.pattern.stall}.` : ""}`;
}
