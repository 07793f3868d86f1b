// From sites and stack frames to places in the original source.
//
// The earlier access of a race may be in a file that only another thread loaded, and that thread may be gone. So each
// file's sites are copied into shared memory when it loads.
import { NEXT_LINE, type Site, type SiteEntry, UNIT_VERSION, type Unit } from "../abi.js";
import type { TextMap } from "../memory/text-map.js";
import type { Platform } from "../platform.js";
import type { Location } from "./finding.js";
import { type RawFrame, programFrames } from "./stack.js";

interface LoadedUnit {
  unit: Unit;
  files: string[];
  findOriginal?: ReturnType<Platform["decodeMappings"]>;
}

interface SharedUnit {
  files: string[];
  text?: string;
  sites: string;
  elided?: Unit["elided"];
}

const CALLERS = 2;

export const lineOf = (text: string | undefined, line: number): string | undefined =>
  text?.replace(/^\uFEFF/, "").split(/\r\n|[\n\r\u2028\u2029]/, line)[line - 1];

export const standardMappings = ({ mappings }: Unit): string => mappings.replace(/\((\d+)\)/g, (_, count: string) => NEXT_LINE.repeat(Number(count)));

export class Sites {
  private readonly loaded = new Map<string, LoadedUnit>();
  private readonly sitesOfStacks = new Map<string, Site>();

  /** A unit's key is its first site, its count of sites and its location. A stack's key is its frames, as JSON. */
  constructor(private readonly units: TextMap, private readonly stacks: TextMap, private readonly platform: Platform) {}

  register(location: string, unit: Unit): void {
    if (unit.version !== UNIT_VERSION) throw new Error(`lard: ${location} was built by another version of lard. Build it again.`);
    const files = unit.sources.map((source) => this.platform.resolveFile(location, source));
    this.loaded.set(location, { unit, files });
    if (unit.siteCount === 0) return;
    const shared: SharedUnit = { files, text: unit.text, sites: unit.sites, elided: unit.elided };
    this.units.intern(`${unit.firstSite} ${unit.siteCount} ${location}`, () => JSON.stringify(shared));
  }

  /** Over the run's files that have any check. */
  elided(): Record<string, number> {
    const totals: Record<string, number> = {};
    for (const entry of this.units.entries()) {
      const { elided = {} } = JSON.parse(this.units.valueOf(entry)) as SharedUnit;
      for (const [reason, count] of Object.entries(elided)) totals[reason] = (totals[reason] ?? 0) + count;
    }
    return totals;
  }

  /** A site for the innermost `depth` frames of the program. */
  fromStack(depth: number): Site {
    return this.siteOfFrames(programFrames(depth), 0);
  }

  /** A site for the place of `site`, which is running, and the calls that led to it. */
  withCallers(site: Site): Site {
    return this.siteOfFrames(programFrames(1 + CALLERS).slice(1), site);
  }

  /** The place of `innermost` comes before the frames, unless it is 0. */
  private siteOfFrames(frames: RawFrame[], innermost: Site): Site {
    let key = `${innermost}\n`;
    for (const { location, line, column } of frames) key += `${location}:${line}:${column}\n`;
    let site = this.sitesOfStacks.get(key);
    if (site === undefined) {
      const places = frames.map((frame) => this.original(frame));
      site = -this.stacks.intern(JSON.stringify(innermost === 0 ? places : [...this.resolve(innermost).slice(0, 1), ...places.map((place) => this.withCode(place))])).entry;
      this.sitesOfStacks.set(key, site);
    }
    return site;
  }

  currentStack(depth: number): Location[] {
    return programFrames(depth).map((frame) => this.original(frame));
  }

  /** The place of a site, and for one made from the stack, its callers. Empty if it is not known. */
  resolve(site: Site): Location[] {
    if (site < 0) return JSON.parse(this.stacks.keyOf(-site)) as Location[];
    for (const entry of this.units.entries()) {
      const [first, count] = this.units.keyOf(entry).split(" ", 2).map(Number);
      if (site < first || site >= first + count) continue;
      const { files, text, sites } = JSON.parse(this.units.valueOf(entry)) as SharedUnit;
      const [source, line, column, endLine, endColumn, subject, within] = (JSON.parse(sites) as SiteEntry[])[site - first];
      const code = source === 0 ? lineOf(text, line) : undefined;
      return [{ file: files[source], line, column: column + 1, endColumn: endLine === line ? endColumn + 1 : undefined, within, subject, code }];
    }
    return [];
  }

  /** Adds the text of the line, if the file can be read. */
  withCode(location: Location): Location {
    return { ...location, code: location.code ?? lineOf(this.platform.readFile(location.file), location.line) };
  }

  private original({ location, line, column, within }: RawFrame): Location {
    const loaded = this.loaded.get(location);
    if (loaded === undefined) return { file: this.platform.resolveFile(location), line, column, within };
    loaded.findOriginal ??= this.platform.decodeMappings(standardMappings(loaded.unit), loaded.files);
    const found = loaded.findOriginal(line - 1, column - 1);
    if (found === undefined) return { file: this.platform.resolveFile(location), line, column, within };
    const code = found.source === loaded.files[0] ? lineOf(loaded.unit.text, found.line + 1) : undefined;
    return { file: found.source, line: found.line + 1, column: found.column + 1, within, code };
  }
}
