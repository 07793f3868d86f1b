// Decides which races are suppressed. Verdicts are kept, so a suppressed loop pays a look-up for each access.
import type { Site } from "../../abi.js";
import type { Race } from "../../lard.js";
import type { Archive } from "../archive.js";
import type { Location } from "../finding.js";
import type { Sites } from "../sites.js";
import { type Rule, matches, parseRule } from "./rules.js";
import type { Entry, SuppressionTable } from "./table.js";

const STACK_DEPTH = 64;

export class Suppressor {
  private knownCount = 0;
  private comments: Entry[] = [];
  private rules: (Entry & Rule)[] = [];
  private callerRules: (Entry & Rule)[] = [];
  private readonly siteVerdicts = new Map<Site, boolean>();
  private readonly callerVerdicts = new Map<string, boolean>();

  constructor(private readonly table: SuppressionTable, private readonly sites: Sites, private readonly archive?: Archive) {}

  /** The earlier accesses whose race with this one is suppressed at neither site. */
  unsuppressed({ own, others }: Race): Race["others"] {
    if (this.table.count === 0) return others;
    this.refresh();
    // Both sides are always asked, or a comment on each line of a race would leave one unused.
    const rest = others.filter(({ site }) => !this.suppressesSite(site));
    return this.suppressesSite(own.site) ? [] : rest;
  }

  /** Whether a rule names one of the running code's callers. Call `unsuppressed` first. */
  suppressesCallers(): boolean {
    if (this.callerRules.length === 0) return false;
    return this.sites.currentStack(STACK_DEPTH).filter((frame) => this.suppressesCaller(frame)).length > 0;
  }

  /** For a finding that is not a race: whether a comment or a rule names any of its places. */
  suppressesAny(locations: Location[]): boolean {
    if (this.table.count === 0) return false;
    this.refresh();
    return this.use(locations.flatMap((location) => [...this.commentsAt(location), ...this.rulesNaming(location, this.rules)]));
  }

  private suppressesSite(site: Site): boolean {
    let verdict = this.siteVerdicts.get(site);
    if (verdict === undefined) {
      const location = this.sites.resolve(site).at(0);
      verdict = location !== undefined && this.use([...this.commentsAt(location), ...this.rulesNaming(location, this.rules)]);
      this.siteVerdicts.set(site, verdict);
    }
    return verdict;
  }

  private suppressesCaller(frame: Location): boolean {
    const key = `${frame.within}\n${frame.file}`;
    if (!this.callerVerdicts.has(key)) this.callerVerdicts.set(key, this.use(this.rulesNaming(frame, this.callerRules)));
    return this.callerVerdicts.get(key)!;
  }

  private commentsAt({ file, line }: Location): Entry[] {
    return this.comments.filter((comment) => comment.covers === line && comment.file === file);
  }

  private rulesNaming({ file, within }: Location, rules: (Entry & Rule)[]): Entry[] {
    const names = [within, file, this.archive?.portableName(file) ?? ""];
    return rules.filter(({ pattern }) => names.some((name) => matches(pattern, name)));
  }

  private use(entries: Entry[]): boolean {
    this.table.use(entries);
    return entries.length > 0;
  }

  private refresh(): void {
    const { count } = this.table;
    if (count === this.knownCount) return;
    const entries = this.table.entries();
    this.comments = entries.filter(({ covers }) => covers !== undefined);
    this.rules = entries.filter(({ covers }) => covers === undefined).map((entry) => ({ ...entry, ...parseRule(entry.text)! }));
    this.callerRules = this.rules.filter(({ seesCallers }) => seesCallers);
    this.siteVerdicts.clear();
    this.callerVerdicts.clear();
    this.knownCount = count;
  }
}
