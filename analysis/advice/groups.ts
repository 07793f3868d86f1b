// One lock may be taken at several lines and one line may take many locks, so advice is about groups: the lines that
// have a lock in common, with all their locks. Likewise, lines whose threads meet each other are one barrier.
import type { Line, Source } from "./source.js";

const MOST_LINES = 32;

export interface Group {
  readonly index: number;
  /** The most used first. */
  readonly lines: Line[];
  readonly sites: number[];
}

export class Groups {
  readonly all: Group[] = [];
  private readonly parents = new Map<number, number>();
  private readonly uses = new Map<number, number>();
  private readonly bySite = new Map<number, Group>();

  constructor(private readonly source: Source) {}

  /** Of two sites of one lock or one meeting, the one that stands for it. */
  better(earlier: number | undefined, site: number): number {
    return earlier === undefined || (earlier !== site && this.source.lacksCallers(earlier)) ? site : earlier;
  }

  /** Notes a use at `site` of what `earlier` has stood for, and returns the site that stands for it now. */
  add(earlier: number | undefined, site: number): number {
    this.uses.set(site, (this.uses.get(site) ?? 0) + 1);
    if (earlier === undefined || earlier === site) return site;
    if (this.rootOf(earlier) === this.rootOf(site)) return earlier;
    // A call whose caller is unknown would tie all callers together.
    if (!this.source.lacksCallers(earlier) && !this.source.lacksCallers(site)) this.join(earlier, site);
    return this.better(earlier, site);
  }

  /** Call it after the last `add`. */
  conclude(): void {
    const firstSites = new Map<string, number>();
    const sites = [...this.uses].sort(([, a], [, b]) => b - a).map(([site]) => site);
    for (const site of sites) {
      const key = this.source.keyOf(site);
      if (firstSites.has(key)) this.join(firstSites.get(key)!, site);
      else firstSites.set(key, site);
    }
    const named = new Set(firstSites.values());
    for (const site of sites) {
      const root = this.rootOf(site);
      if (!this.bySite.has(root)) this.bySite.set(root, (this.all[this.all.length] = { index: this.all.length, lines: [], sites: [] }));
      const group = this.bySite.get(root)!;
      this.bySite.set(site, group);
      group.sites.push(site);
      if (named.has(site) && group.lines.length < MOST_LINES) group.lines.push(this.source.lineAt(site));
    }
  }

  at(site: number): Group {
    return this.bySite.get(site)!;
  }

  private rootOf(site: number): number {
    let root = site;
    for (let parent: number | undefined; (parent = this.parents.get(root)) !== undefined;) root = parent;
    if (root !== site) this.parents.set(site, root);
    return root;
  }

  private join(a: number, b: number): void {
    if (this.rootOf(a) !== this.rootOf(b)) this.parents.set(this.rootOf(b), this.rootOf(a));
  }
}
