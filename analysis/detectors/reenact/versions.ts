// The L2 caches, which hold a version of a line for each epoch that touched it (§3.1.1, §5.3).
//
// Versions leave a set in the order in which they came, and a core's epochs commit in order. So the victim is a
// committed version whenever the set has any, which is the replacement policy of §6.1.
import { Cache, type Line } from "../../../runtime/backends/machine/cache.js";
import type { HierarchyConfig } from "../../../runtime/backends/machine/config.js";
import type { Core } from "../../../runtime/backends/machine/hierarchy.js";
import { WordBits, type Words } from "../word-bits.js";
import type { Epoch } from "./epoch.js";

const NO_VERSIONS: readonly Version[] = [];

export class Version extends WordBits {
  /** The words that were read before the epoch wrote them. */
  exposed: Words = 0;

  /** In a cache, `tag` tells it from other versions of its line. A spare one has no epoch. */
  constructor(readonly tag: number, public line: Line, public epoch: Epoch | undefined) {
    super();
  }
}

export class Versions {
  /** By tag. None is ever freed, so there are as many as were ever in use at once. */
  readonly all: Version[] = [];
  private readonly spare: Version[] = [];
  private readonly byLine = new Map<Line, Version[]>();
  private readonly caches: Cache[];

  constructor({ cores, l2Bytes, l2Ways, lineBytes }: HierarchyConfig) {
    const lines = l2Bytes / lineBytes;
    // A way at address 0 would mean that there is none.
    this.caches = Array.from({ length: cores }, () => new Cache(new Int32Array(1 + Cache.wordsFor(lines)), 1, lines, l2Ways));
  }

  /** In all cores, the oldest first. */
  of(line: Line): readonly Version[] {
    return this.byLine.get(line) ?? NO_VERSIONS;
  }

  find(epoch: Epoch, line: Line): Version | undefined {
    const versions = this.of(line);
    for (let at = versions.length - 1; at >= 0; at--) if (versions[at].epoch === epoch) return versions[at];
    return undefined;
  }

  /** What a new version of the line would displace. */
  victimFor(core: Core, line: Line): Version | undefined {
    const way = this.caches[core].victimFor(line);
    return way === 0 ? undefined : this.all[this.caches[core].spaceAt(way)];
  }

  /** Its set must have room. */
  create(epoch: Epoch, line: Line): Version {
    const version = this.spare.pop() ?? (this.all[this.all.length] = new Version(this.all.length, line, epoch));
    version.line = line;
    version.epoch = epoch;
    version.exposed = 0;
    version.reset();
    const others = this.byLine.get(line);
    if (others === undefined) this.byLine.set(line, [version]);
    else others.push(version);
    this.caches[epoch.core].insert(line, version.tag, 0);
    epoch.versions.push(version);
    epoch.cached++;
    return version;
  }

  displace(version: Version): void {
    const { line } = version;
    const epoch = version.epoch!;
    const versions = this.byLine.get(line)!;
    for (let at = versions.indexOf(version) + 1; at < versions.length; at++) versions[at - 1] = versions[at];
    versions.pop();
    if (versions.length === 0) this.byLine.delete(line);
    this.caches[epoch.core].remove(line, version.tag);
    epoch.cached--;
    version.epoch = undefined;
    this.spare.push(version);
  }
}
